package io.slotwright.node.script;

/** The two ways to run Lua, which differ in their wording. */
public enum Kind {
    SCRIPT("@user_script"),
    FUNCTION("@user_function");

    final String chunkName;

    Kind(String chunkName) {
        this.chunkName = chunkName;
    }

    String busyError() {
        return "BUSY Redis is busy running a script. You can only call " + name() + " KILL or SHUTDOWN NOSAVE.";
    }
}
