package io.slotwright.node.script;

import io.slotwright.node.base.Blob;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaValue;

/**
 * A loaded function library.
 *
 * @param keepsState whether its functions share variables that they can change, so that two must not run at once
 */
public record Library(String name, Blob source, List<Member> functions, boolean keepsState) {
    /** One of a library's functions. */
    public record Member(Program program, @Nullable String description, LuaValue callback) {}
}
