package io.slotwright.node.base;

/** A refusal that the client gets as an error reply. It is an answer, not a bug, so it carries no stack trace. */
public final class CommandException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** The text starts with its code, as in "WRONGTYPE Operation against…". */
    public CommandException(String codeAndText) {
        super(codeAndText, null, false, false);
    }

    /** An error with the generic code ERR. */
    public static CommandException error(String text) {
        return new CommandException("ERR " + text);
    }

    public static CommandException syntax() {
        return error("syntax error");
    }

    public static CommandException wrongType() {
        return new CommandException("WRONGTYPE Operation against a key holding the wrong kind of value");
    }

    public static CommandException notAnInteger() {
        return error("value is not an integer or out of range");
    }

    public static CommandException notAFloat() {
        return error("value is not a valid float");
    }

    public static CommandException noSuchKey() {
        return error("no such key");
    }

    public static CommandException loading() {
        return new CommandException("LOADING Redis is loading the dataset in memory");
    }

    public static CommandException wrongArity(String command) {
        return error("wrong number of arguments for '" + command + "' command");
    }

    /** The whole reply, without the leading dash. */
    public String text() {
        return String.valueOf(getMessage());
    }

    /** The reply without a generic code, for quoting inside another message. */
    public String reason() {
        return text().startsWith("ERR ") ? text().substring(4) : text();
    }
}
