package io.slotwright.node.sentinel;

import java.net.InetAddress;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A host, as an address literal or a name, and a port. */
public record Address(String host, int port) {
    private static final Pattern HOST = Pattern.compile("[\\w.:%-]{1,255}");

    /** Returns null unless the host is safe to put in a config line or a hello, and the port is in range. */
    static @Nullable Address parse(@Nullable String host, @Nullable String port) {
        long number = Numbers.parse(port, 0);
        return host != null && isHost(host) && number > 0 && number <= 65_535 ? new Address(host, (int) number) : null;
    }

    static boolean isHost(String text) {
        return HOST.matcher(text).matches();
    }

    /** Whether the host needs no look-up. */
    public static boolean isLiteral(String host) {
        try {
            return InetAddress.ofLiteral(host) != null;
        } catch (IllegalArgumentException notLiteral) {
            return false;
        }
    }

    /** The host and port as two words, as events and config lines have them. */
    String words() {
        return host + " " + port;
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
