package io.slotwright.node.acl;

import io.slotwright.node.config.Formats;

/** Why a user may not run a command. The object is the command, key or channel. */
public record Denial(Reason reason, String object) {
    /** In rising order of relevance: of several selectors' denials, the most relevant is reported. */
    public enum Reason {
        COMMAND("cmd"),
        KEY("key"),
        AUTH("auth"),
        CHANNEL("channel");

        final String counterName;

        Reason(String counterName) {
            this.counterName = counterName;
        }
    }

    /** Names the object. */
    public String explain(String user) {
        return "User " + user + " has no permissions to "
                + (reason == Reason.COMMAND
                        ? "run the '" + object + "' command"
                        : "access the '" + object + "' " + Formats.spell(reason));
    }

    /** For the client, which is not told which key or channel it was. */
    String summary(String user) {
        return reason == Reason.COMMAND ? explain(user) : "No permissions to access a " + Formats.spell(reason);
    }
}
