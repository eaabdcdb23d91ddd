package io.slotwright.node.cluster;

import io.slotwright.node.cluster.Message.Extensions;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The extensions that follow gossip. Each is a length, a type, two zero bytes and data padded to eight bytes. */
final class ExtensionCodec {
    private static final int HEAD_BYTES = 8;
    private static final int HOSTNAME = 0;
    private static final int NODENAME = 1;
    private static final int FORGOTTEN = 2;
    private static final int SHARD_ID = 3;
    /** Slotwright's own, far from the numbers that Redis and Valkey count up from. */
    private static final int OPEN_MOVES = 0x5357;

    private static final int MOVE_BYTES = 2 + 1 + NodeId.LENGTH;

    private ExtensionCodec() {}

    /** Returns one full buffer for each extension. */
    static List<ByteBuffer> encode(Extensions extensions) {
        List<ByteBuffer> parts = new ArrayList<>();
        addName(parts, HOSTNAME, extensions.names().hostname());
        addName(parts, NODENAME, extensions.names().nodename());
        extensions.forgotten().forEach((id, seconds) -> {
            ByteBuffer out = start(parts, FORGOTTEN, NodeId.LENGTH + Long.BYTES);
            WireFields.putId(out, id);
            out.putLong(seconds);
        });
        if (extensions.shardId() != null) {
            WireFields.putId(start(parts, SHARD_ID, NodeId.LENGTH), extensions.shardId());
        }
        if (!extensions.moves().isEmpty()) {
            ByteBuffer out =
                    start(parts, OPEN_MOVES, MOVE_BYTES * extensions.moves().size());
            for (OpenMove move : extensions.moves()) {
                out.putShort((short) move.slot()).put((byte) (move.importing() ? 1 : 0));
                WireFields.putId(out, move.other());
            }
        }
        parts.forEach(ByteBuffer::clear);
        return parts;
    }

    private static void addName(List<ByteBuffer> parts, int type, String name) {
        if (!name.isEmpty()) {
            WireFields.putText(start(parts, type, name.length() + 1), name, name.length());
        }
    }

    private static ByteBuffer start(List<ByteBuffer> parts, int type, int dataBytes) {
        int length = HEAD_BYTES + Math.ceilDiv(dataBytes, 8) * 8;
        ByteBuffer out = ByteBuffer.allocate(length)
                .putInt(length)
                .putShort((short) type)
                .putShort((short) 0);
        parts.add(out);
        return out;
    }

    static Extensions decode(ByteBuffer in, int count) throws MalformedPacketException {
        String hostname = "";
        String nodename = "";
        NodeId shardId = null;
        Map<NodeId, Long> forgotten = new LinkedHashMap<>();
        List<OpenMove> moves = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int length = in.getInt();
            int type = WireFields.unsignedShort(in);
            WireFields.skip(in, 2);
            if (length < HEAD_BYTES || length % 8 != 0) {
                throw new MalformedPacketException("an extension has length " + length);
            }
            ByteBuffer data = ByteBuffer.wrap(WireFields.bytes(in, length - HEAD_BYTES));
            switch (type) {
                case HOSTNAME -> hostname = WireFields.text(data, data.remaining());
                case NODENAME -> nodename = WireFields.text(data, data.remaining());
                case FORGOTTEN -> forgotten.put(WireFields.id(data), data.getLong());
                case SHARD_ID -> shardId = WireFields.id(data);
                case OPEN_MOVES -> {
                    while (data.remaining() >= MOVE_BYTES) {
                        moves.add(new OpenMove(WireFields.slot(data), data.get() != 0, WireFields.id(data)));
                    }
                }
                default -> {
                    // A newer peer's extension: the format lets us skip it.
                }
            }
        }
        return new Extensions(new NodeNames(hostname, nodename), shardId, forgotten, moves);
    }
}
