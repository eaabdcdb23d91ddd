package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.Table;

/** Assembles the globals that every script sees. */
public final class StandardLibrary {
    private static final Table STRING = StringLibrary.create();

    /** Lets a script write {@code name:upper()}. */
    public static final Table STRING_METATABLE =
            new Table().with("__index", STRING).freeze();

    private StandardLibrary() {}

    /** A new table, still writable so that the caller can add to it before freezing it. */
    public static Table globals() {
        Table globals = BaseLibrary.create();
        return globals.with("_G", globals)
                .with("coroutine", CoroutineLibrary.create())
                .with("string", STRING)
                .with("table", TableLibrary.create())
                .with("math", MathLibrary.create())
                .with("bit", BitLibrary.create())
                .with("struct", StructLibrary.create())
                .with("cjson", JsonLibrary.create())
                .with("cmsgpack", MessagePackLibrary.create());
    }
}
