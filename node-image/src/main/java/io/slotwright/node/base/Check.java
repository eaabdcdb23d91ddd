package io.slotwright.node.base;

/** Always-on checks of our own invariants. Bad input never gets here: it has {@link CommandException}. */
public final class Check {
    private Check() {}

    public static void that(boolean invariant, String description) {
        if (!invariant) {
            throw new IllegalStateException("Broken invariant: " + description);
        }
    }
}
