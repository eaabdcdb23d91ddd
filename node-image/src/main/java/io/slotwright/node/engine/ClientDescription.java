package io.slotwright.node.engine;

import io.netty.util.NetUtil;
import io.slotwright.node.base.Words;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Objects;

/** A client's line in CLIENT LIST, CLIENT INFO and the ACL log. */
public final class ClientDescription {
    /** What other parts of the server know about a client, as an attachment. */
    public static final class Details {
        public String libraryName = "";
        public String libraryVersion = "";
        public int channels;
        public int patterns;
        public int shardChannels;
        public long redirect = -1;
    }

    private ClientDescription() {}

    public static Details details(Client client) {
        return client.attachment(Details.class, Details::new);
    }

    public static String of(Client client) {
        long nowMs = System.currentTimeMillis();
        Details details = details(client);
        Connection connection = client.hasConnection() ? client.connection() : null;
        Transaction transaction = client.transaction();
        long input = connection == null ? 0 : connection.inputBytes();
        long output = connection == null ? 0 : connection.outputBytes();
        long queued = transaction == null ? 0 : transaction.bytes();
        return "id=" + client.id()
                + " addr=" + (connection == null ? "" : address(connection.remoteAddress()))
                + " laddr=" + (connection == null ? "" : address(connection.localAddress()))
                + " fd=" + client.id()
                + " name=" + client.name()
                + " age=" + (nowMs - client.createdMs()) / 1000
                + " idle=" + Math.max(0, nowMs - client.lastActiveMs()) / 1000
                + " flags=" + flags(client)
                + " db=" + client.database()
                + " sub=" + details.channels + " psub=" + details.patterns + " ssub=" + details.shardChannels
                + " multi=" + (transaction == null ? -1 : transaction.size())
                + " qbuf=" + input + " qbuf-free=0 argv-mem=0 multi-mem=" + queued
                + " rbs=0 rbp=0 obl=0 oll=0 omem=" + output + " tot-mem=" + (input + output + queued)
                + " events=" + (output > 0 ? "rw" : "r")
                + " cmd=" + Objects.toString(client.lastCommand(), "NULL")
                + " user=" + (client.isNormal() ? Words.quoteIfNeeded(client.userName()) : "(superuser)")
                + " redir=" + details.redirect
                + " resp=" + client.protocol()
                + " lib-name=" + details.libraryName + " lib-ver=" + details.libraryVersion;
    }

    /** As "host:port", with an IPv6 host in brackets. */
    public static String address(SocketAddress address) {
        if (!(address instanceof InetSocketAddress inet)) {
            return address + ":0";
        }
        String host = host(inet);
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + inet.getPort();
    }

    public static String host(InetSocketAddress address) {
        return address.isUnresolved() ? address.getHostString() : NetUtil.toAddressString(address.getAddress());
    }

    private static String flags(Client client) {
        StringBuilder letters = new StringBuilder(client.kind() == Client.Kind.PRIMARY ? "M" : "");
        letters.append(client.transaction() == null ? "" : "x").append(isBlocked(client) ? "b" : "");
        Watched watched = client.watched;
        letters.append(watched != null && watched.broken ? "d" : "");
        for (ClientFlag flag : ClientFlag.values()) {
            letters.append(client.has(flag) ? flag.letter() : "");
        }
        return letters.isEmpty() ? "N" : letters.toString();
    }

    public static boolean isBlocked(Client client) {
        Suspension suspension = client.suspension();
        return suspension != null && suspension.isBlocking();
    }
}
