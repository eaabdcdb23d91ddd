package io.slotwright.node.acl;

import io.slotwright.node.base.CommandException;

/** A rule that cannot be applied. The message leaves the rule out, since it may be a mistyped password. */
final class RuleException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String rule;

    RuleException(String rule, String reason) {
        super(reason, null, false, false);
        this.rule = rule;
    }

    /** For the client that sent the rule. */
    CommandException forClient() {
        return CommandException.error("Error in ACL SETUSER modifier '" + rule + "': " + getMessage());
    }

    /** For a log. Only a rule on commands is quoted. */
    String forLog() {
        return getMessage() + (rule.matches("[+-]@?[\\w|-]+") ? ": " + rule : "");
    }
}
