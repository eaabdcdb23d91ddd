package io.slotwright.node.script;

import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a script and a function have in common. */
public final class Program {
    final Kind kind;
    final String name;
    /** False for a script without a shebang, which is checked command by command instead of before it starts. */
    final boolean declaresFlags;

    final Set<ScriptFlag> flags;
    /** Whether its latest run was slow, so that the next one had better start on a worker thread. */
    volatile boolean wasSlow;

    Program(Kind kind, String name, @Nullable Set<ScriptFlag> declared) {
        this.kind = kind;
        this.name = name;
        declaresFlags = declared != null;
        flags = declared == null ? EnumSet.noneOf(ScriptFlag.class) : declared;
    }

    public String name() {
        return name;
    }

    public boolean has(ScriptFlag flag) {
        return flags.contains(flag);
    }
}
