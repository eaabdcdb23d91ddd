package io.slotwright.operator.plugin;

/** Why a command cannot be carried out, in words for the user. */
final class PluginException extends RuntimeException {
    private static final long serialVersionUID = 1;

    PluginException(String message) {
        super(message);
    }

    PluginException(String message, Throwable cause) {
        super(message, cause);
    }
}
