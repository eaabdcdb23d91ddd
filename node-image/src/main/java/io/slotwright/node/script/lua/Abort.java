package io.slotwright.node.script.lua;

/** Ends a script outright: {@code pcall} does not catch it, so no script can outlive a kill. */
public final class Abort extends LuaFault {
    private static final long serialVersionUID = 1L;

    public Abort(String message) {
        super(message);
    }
}
