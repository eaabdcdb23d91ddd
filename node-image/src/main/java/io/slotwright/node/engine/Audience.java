package io.slotwright.node.engine;

import java.net.InetSocketAddress;
import java.net.SocketAddress;

/** Who may do something that could harm the server's machine. */
public enum Audience {
    NO,
    YES,
    LOCAL;

    public boolean includes(Client client) {
        return this == YES
                || (this == LOCAL
                        && client.hasConnection()
                        && isLocal(client.connection().remoteAddress()));
    }

    private static boolean isLocal(SocketAddress address) {
        return !(address instanceof InetSocketAddress inet) || inet.getAddress().isLoopbackAddress();
    }
}
