package io.slotwright.operator.link;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.exceptions.JedisConnectionException;

/** Opens links to the nodes of one cluster, with its credentials. */
public final class Connector {
    /** A user and its password. */
    public record Login(String user, String password) {
        @Override
        public String toString() {
            return user;
        }
    }

    private static final int MAX_CONNECT_MS = 3000;

    private final @Nullable Login login;
    private final @Nullable SSLContext tls;

    public Connector(@Nullable Login login, @Nullable SSLContext tls) {
        this.login = login;
        this.tls = tls;
    }

    /** Connects and logs in. No reply on the link is awaited for longer than the timeout. */
    public NodeLink open(Address address, Duration timeout) {
        NodeLink link = new NodeLink(address, () -> socket(address, (int) timeout.toMillis()));
        try {
            if (login != null) {
                link.call(authCommand().toArray());
            }
            return link;
        } catch (RuntimeException e) {
            link.close();
            throw e;
        }
    }

    /** The command that logs in on a {@link #socket}; empty if none is needed. Redis 5 knows no user names. */
    public List<String> authCommand() {
        if (login == null) {
            return List.of();
        }
        return login.user().equals("default")
                ? List.of("AUTH", login.password())
                : List.of("AUTH", login.user(), login.password());
    }

    /** The arguments by which MIGRATE logs in at its target. */
    public List<String> migrateLogin() {
        return login == null ? List.of() : List.of("AUTH2", login.user(), login.password());
    }

    /** A connected socket that has not logged in, for replies that are not RESP, such as a snapshot. */
    public Socket socket(Address address, int timeoutMs) {
        Socket socket = new Socket();
        try {
            socket.setTcpNoDelay(true);
            socket.setSoTimeout(timeoutMs);
            socket.connect(new InetSocketAddress(address.host(), address.port()), Math.min(timeoutMs, MAX_CONNECT_MS));
            // Pod addresses are in no certificate, so the cluster's own CA is what identifies a node.
            return tls == null
                    ? socket
                    : tls.getSocketFactory().createSocket(socket, address.host(), address.port(), true);
        } catch (IOException e) {
            try {
                socket.close();
            } catch (IOException alsoFailed) {
                e.addSuppressed(alsoFailed);
            }
            throw new JedisConnectionException("cannot connect to " + address + ": " + e.getMessage(), e);
        }
    }
}
