package io.slotwright.node.script.lua;

import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** An error raised in a script. It carries any Lua value, and {@code pcall} catches it. */
public class LuaFault extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final transient LuaValue value;
    private @Nullable String origin;

    public LuaFault(LuaValue value) {
        super(null, null, false, false);
        this.value = value;
    }

    public LuaFault(String message) {
        this(Values.string(message));
    }

    public LuaValue value() {
        return value;
    }

    /** The chunk and line that raised it, as in {@code @user_script:3}. */
    public @Nullable String origin() {
        return origin;
    }

    void noteOrigin(Frame frame) {
        if (origin == null) {
            origin = frame.closure.prototype.source.tojstring() + ":" + frame.line();
        }
    }

    @Override
    public String getMessage() {
        LuaString message = Values.asString(value);
        return message == null ? value.typename() : Values.text(message);
    }
}
