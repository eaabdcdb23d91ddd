package io.slotwright.operator.link;

import java.net.InetAddress;

/** Where a node listens. IPv6 literals are kept in one spelling, so that equal addresses compare equal. */
public record Address(String host, int port) {
    public Address {
        if (host.contains(":")) {
            host = InetAddress.ofLiteral(host).getHostAddress();
        }
    }

    /** Reads {@code host:port}, where the host may be an IPv6 literal with or without brackets. */
    public static Address parse(String text) {
        int colon = text.lastIndexOf(':');
        if (colon < 0) {
            throw new IllegalArgumentException("'" + text + "' is not host:port");
        }
        return new Address(text.substring(0, colon), Integer.parseInt(text.substring(colon + 1)));
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
