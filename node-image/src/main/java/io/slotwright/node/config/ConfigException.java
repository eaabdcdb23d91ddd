package io.slotwright.node.config;

/** The configuration cannot be used. The message says where and why. */
public final class ConfigException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public ConfigException(String message) {
        super(message);
    }
}
