package io.slotwright.node.replication;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.LinkSecret;
import io.slotwright.node.dataset.CommandReader;
import io.slotwright.node.effect.History;
import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.rdb.RdbInput;
import io.slotwright.node.rdb.RdbReader;
import io.slotwright.node.rdb.RdbVisitor;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The follower's side of PSYNC, and nothing of what is done with the data. In order: {@link #logIn}, {@link #introduce},
 * {@link #psync}, after a full resync {@link #readSnapshot} and {@link #acknowledge}, then {@link #commands}.
 */
public final class PrimaryLink {
    private static final int MARK_BYTES = 40;
    private static final int PIECE_BYTES = 128 * 1024;
    private static final String MARKED = "$EOF:";

    /** The primary said no, as opposed to not answering. */
    public static final class RefusedException extends IOException {
        private static final long serialVersionUID = 1;

        RefusedException(String what, String reply) {
            super("the primary refused " + what + ": " + reply.substring(1));
        }
    }

    /**
     * The answer to PSYNC.
     *
     * @param full whether a snapshot comes first
     * @param offset of the stream before its first command
     */
    public record Start(boolean full, String id, long offset) {}

    private final PeerSocket socket;
    private InputStream input;

    /** The socket is connected, and stays the caller's to close. */
    public PrimaryLink(PeerSocket socket) {
        this.socket = socket;
        input = socket.input();
    }

    /** With an empty password, only checks that a server answers. */
    public void logIn(String user, String password) throws IOException {
        if (!password.isEmpty()) {
            require("AUTH", user.isEmpty() ? socket.call("AUTH", password) : socket.call("AUTH", user, password));
        }
        String pong = socket.call("PING");
        if (!pong.startsWith("-NOPERM")) {
            require("PING", pong);
        }
    }

    /** Each side proves that it knows the secret. */
    void prove(LinkSecret secret) throws IOException {
        HexFormat hex = HexFormat.of();
        byte[] ours = LinkSecret.newChallenge();
        String answer = require("the link proof", socket.call("REPLCONF", "link-challenge", hex.formatHex(ours)));
        if (!answer.matches("[0-9a-f]{64} [0-9a-f]{64}")) {
            throw new IOException("the primary's link proof is malformed");
        }
        int space = answer.indexOf(' ');
        byte[] theirs = hex.parseHex(answer.substring(0, space));
        if (!secret.accepts(hex.parseHex(answer.substring(space + 1)), Introduction.PRIMARY_PROOF, theirs, ours)) {
            throw new IOException("the node there has another link secret, so it is not of this cluster");
        }
        String proof = hex.formatHex(secret.prove(Introduction.FOLLOWER_PROOF, ours, theirs));
        require("the link proof", socket.call("REPLCONF", "link-proof", proof));
    }

    /** A user that may not ask is let through: Redis's manual gives a follower only PING, REPLCONF and PSYNC. */
    void requireNodeId(String expected) throws IOException {
        String reply = socket.call("CLUSTER", "MYID");
        if (!reply.startsWith("-NOPERM") && !require("CLUSTER MYID", reply).equals(expected)) {
            throw new IOException("the node there is not " + expected);
        }
    }

    /** The host may be empty. An old primary may refuse any of this, and works without it. */
    public void introduce(String host, int port) throws IOException {
        socket.call("REPLCONF", "listening-port", port);
        if (!host.isEmpty()) {
            socket.call("REPLCONF", "ip-address", host);
        }
        socket.call("REPLCONF", "capa", "eof", "capa", "psync2");
    }

    /** Asks to go on from a point, or for everything. With {@code failover} the other side is to become the primary. */
    public Start psync(@Nullable History from, boolean failover) throws IOException {
        String id = from == null ? "?" : from.id();
        long next = from == null ? -1 : from.offset() + 1;
        String reply = failover ? socket.call("PSYNC", id, next, "FAILOVER") : socket.call("PSYNC", id, next);
        List<String> words = List.of(require("PSYNC", reply).split(" ", -1));
        if (words.getFirst().equals("CONTINUE") && from != null) {
            boolean renamed = words.size() > 1 && History.isId(words.get(1));
            return new Start(false, renamed ? words.get(1) : id, from.offset());
        }
        History start = words.size() == 3 && words.getFirst().equals("FULLRESYNC")
                ? History.parse(words.get(1), words.get(2), "0")
                : null;
        if (start == null) {
            throw new IOException("the answer to PSYNC is unknown: " + reply);
        }
        return new Start(true, start.id(), start.offset());
    }

    private static String require(String what, String reply) throws IOException {
        if (reply.startsWith("-")) {
            throw new RefusedException(what, reply);
        }
        return reply.substring(1);
    }

    /** Reads the snapshot as it arrives. Returns its length. */
    public long readSnapshot(RdbVisitor visitor) throws IOException {
        return readSnapshot(awaitSnapshot(), visitor);
    }

    /** Waits until the primary begins to send, and returns the header. */
    String awaitSnapshot() throws IOException {
        String header = socket.readLine();
        require("to send its snapshot", header);
        if (!header.matches("\\$(EOF:.{40}|\\d{1,18})")) {
            throw new IOException("the snapshot's header is unknown: " + header);
        }
        return header;
    }

    long readSnapshot(String header, RdbVisitor visitor) throws IOException {
        RdbInput rdb = new RdbInput(input);
        RdbReader.read(rdb, visitor);
        input = rdb.rest();
        boolean complete = header.startsWith(MARKED)
                ? Arrays.equals(input.readNBytes(MARK_BYTES), markOf(header))
                : rdb.offset() == Long.parseLong(header.substring(1));
        if (!complete) {
            throw new IOException("the snapshot does not end where the primary said");
        }
        return rdb.offset();
    }

    /** Copies the snapshot without reading it; an end mark is copied too. */
    void copySnapshot(String header, OutputStream target) throws IOException {
        boolean marked = header.startsWith(MARKED);
        byte[] mark = marked ? markOf(header) : new byte[0];
        long left = marked ? Long.MAX_VALUE : Long.parseLong(header.substring(1));
        // The last bytes so far stay in front of each new piece, since the mark may arrive in parts.
        byte[] buffer = new byte[MARK_BYTES + PIECE_BYTES];
        while (left > 0 && !Arrays.equals(buffer, 0, MARK_BYTES, mark, 0, mark.length)) {
            int count = input.read(buffer, MARK_BYTES, (int) Math.min(left, PIECE_BYTES));
            if (count < 0) {
                throw new EOFException("the primary closed the connection during its snapshot");
            }
            target.write(buffer, MARK_BYTES, count);
            System.arraycopy(buffer, count, buffer, 0, MARK_BYTES);
            left -= count;
        }
    }

    private static byte[] markOf(String header) {
        return header.substring(MARKED.length()).getBytes(ISO_8859_1);
    }

    /** The stream. Call once. */
    public CommandReader commands() {
        return new CommandReader(input);
    }

    /** From any thread, at least once a second. A negative {@code diskOffset} says that there is no append-only file. */
    public void acknowledge(long offset, long diskOffset) throws IOException {
        if (diskOffset < 0) {
            socket.send("REPLCONF", "ACK", offset);
        } else {
            socket.send("REPLCONF", "ACK", offset, "FACK", diskOffset);
        }
    }

    /** From any thread, once a second while a snapshot is being loaded. */
    public void keepAlive() throws IOException {
        socket.write(new byte[] {'\n'}, 1);
    }
}
