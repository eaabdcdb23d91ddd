package io.slotwright.operator.transfer;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.observe.Slots;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.exceptions.JedisException;

/**
 * Sends one source's bytes, unparsed, to every primary that has some of its slots; each keeps the keys that are its own.
 * A failure to send is a {@link TransferException}, and a failure to read an {@link IOException}.
 */
final class Feed implements AutoCloseable {
    static final int PIECE_BYTES = 256 * 1024;

    private final List<NodeLink> links = new ArrayList<>();

    void add(Connector connector, Address address, String session, Slots slots) {
        try {
            links.add(connector.open(address, Destination.TIMEOUT));
            links.getLast().call("INGEST", "BEGIN", session, slots);
        } catch (JedisException e) {
            throw new TransferException(address.toString(), e);
        }
    }

    void clear() {
        send("INGEST", "CLEAR");
    }

    /** Returns how many keys the nodes kept. */
    long sendSnapshot(InputStream rdb) throws IOException {
        for (byte[] piece = rdb.readNBytes(PIECE_BYTES); piece.length > 0; piece = rdb.readNBytes(PIECE_BYTES)) {
            send("INGEST", "RDB", piece);
        }
        return send("INGEST", "END").stream().mapToLong(Long::longValue).sum();
    }

    /** Returns how many writes the stream has held so far, removals aside. */
    long sendStream(byte[] piece) {
        return send("INGEST", "STREAM", piece).getFirst();
    }

    private List<Long> send(Object... words) {
        return Tasks.map(links, links.size(), link -> {
            try {
                return link.call(words).number();
            } catch (JedisDataException refusal) {
                throw (TransferException) new TransferException(TransferException.describe(refusal)).initCause(refusal);
            } catch (JedisException e) {
                throw new TransferException(link.address().toString(), e);
            }
        });
    }

    @Override
    public void close() {
        links.forEach(NodeLink::close);
    }
}
