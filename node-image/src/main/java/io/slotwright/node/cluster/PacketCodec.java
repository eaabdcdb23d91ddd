package io.slotwright.node.cluster;

import io.slotwright.node.cluster.Message.Body;
import io.slotwright.node.cluster.Message.Empty;
import io.slotwright.node.cluster.Message.Failure;
import io.slotwright.node.cluster.Message.Gossip;
import io.slotwright.node.cluster.Message.Publication;
import io.slotwright.node.cluster.Message.Rumor;
import io.slotwright.node.cluster.Message.Update;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Redis's binary bus format. Decoding never allocates more than the bytes that it was given. */
public final class PacketCodec {
    /** The signature, length, version, port and type: enough to judge a packet before waiting for the rest. */
    public static final int PREFIX_BYTES = 14;

    public static final int HEADER_BYTES = 2256;

    /** Holds gossip about 65,535 nodes and a move for every slot. */
    public static final int MAX_CONTROL_BYTES = 8 << 20;

    /** A channel and a message of Redis's largest string size each. */
    static final int MAX_PUBLISH_BYTES = HEADER_BYTES + 8 + (1 << 30);

    private static final int SIGNATURE = 0x52436d62;
    private static final int VERSION = 1;
    private static final int VERSION_AT = 8;
    private static final int TYPE_AT = 12;
    private static final int RUMOR_COUNT_AT = 14;
    private static final int EXTENSION_COUNT_AT = 2214;
    private static final int RUMOR_BYTES = 104;
    /** Of the header's 30 reserved bytes, the last 16 carry the incarnation and sequence. */
    private static final int RESERVED_BYTES = 14;

    private PacketCodec() {}

    /**
     * Returns the length of the packet that starts with these bytes. Give it at least eight.
     *
     * @throws MalformedPacketException when the stream is not a bus, so that the link must close
     */
    public static int packetLength(ByteBuffer prefix) throws MalformedPacketException {
        int start = prefix.position();
        if (prefix.getInt(start) != SIGNATURE) {
            throw new MalformedPacketException("the packet does not start with RCmb");
        }
        int length = prefix.getInt(start + 4);
        int limit = MAX_PUBLISH_BYTES;
        if (prefix.remaining() >= PREFIX_BYTES) {
            MessageType type = MessageType.ofCode(prefix.getShort(start + TYPE_AT));
            if (type != MessageType.PUBLISH && type != MessageType.PUBLISH_SHARD) {
                limit = MAX_CONTROL_BYTES;
            }
        }
        if (length < HEADER_BYTES || length > limit) {
            throw new MalformedPacketException("the packet claims " + Integer.toUnsignedString(length) + " bytes");
        }
        return length;
    }

    /** Decodes one whole packet. Returns null for a version or type that we do not speak, such as a module's. */
    public static @Nullable Message decode(ByteBuffer packet) throws MalformedPacketException {
        ByteBuffer in = packet.slice();
        if (in.remaining() < HEADER_BYTES || packetLength(in) != in.remaining()) {
            throw new MalformedPacketException("the packet's length is not the one it states");
        }
        MessageType type = MessageType.ofCode(in.getShort(TYPE_AT));
        if (in.getShort(VERSION_AT) != VERSION || type == null) {
            return null;
        }
        try {
            Header header = readHeader(in);
            Body body = readBody(type, header, in);
            if (in.hasRemaining()) {
                throw new MalformedPacketException("a " + type.label() + " packet is longer than its contents");
            }
            return new Message(type, header, body);
        } catch (BufferUnderflowException e) {
            throw new MalformedPacketException("a " + type.label() + " packet is shorter than its contents");
        }
    }

    private static Header readHeader(ByteBuffer in) throws MalformedPacketException {
        WireFields.skip(in, VERSION_AT + 2);
        int port = WireFields.unsignedShort(in);
        WireFields.skip(in, 4);
        long currentEpoch = WireFields.epoch(in);
        long configEpoch = WireFields.epoch(in);
        long offset = in.getLong();
        NodeId sender = WireFields.id(in);
        SlotSet slots = WireFields.slots(in);
        NodeId primary = WireFields.optionalId(in);
        String ip = WireFields.text(in, WireFields.IP_BYTES);
        WireFields.skip(in, 2 + RESERVED_BYTES);
        long incarnation = in.getLong();
        long sequence = in.getLong();
        NodeAddress address = new NodeAddress(ip, port, WireFields.unsignedShort(in), WireFields.unsignedShort(in));
        int nodeFlags = WireFields.unsignedShort(in);
        boolean clusterOk = in.get() == 0;
        int flags = (in.get() & 0xff) | (in.get() & 0xff) << 8 | (in.get() & 0xff) << 16;
        return new Header(
                sender,
                currentEpoch,
                configEpoch,
                offset,
                slots,
                primary,
                address,
                nodeFlags,
                clusterOk,
                flags,
                incarnation,
                sequence);
    }

    private static Body readBody(MessageType type, Header header, ByteBuffer in) throws MalformedPacketException {
        return switch (type) {
            case PING, PONG, MEET -> readGossip(header, in);
            case FAIL -> new Failure(WireFields.id(in));
            case PUBLISH, PUBLISH_SHARD -> {
                int channelBytes = in.getInt();
                int payloadBytes = in.getInt();
                yield new Publication(WireFields.bytes(in, channelBytes), WireFields.bytes(in, payloadBytes));
            }
            case UPDATE -> {
                long configEpoch = WireFields.epoch(in);
                yield new Update(WireFields.id(in), configEpoch, WireFields.slots(in));
            }
            case VOTE_REQUEST, VOTE, HANDOVER_START -> new Empty();
        };
    }

    private static Gossip readGossip(Header header, ByteBuffer in) throws MalformedPacketException {
        List<Rumor> rumors = new ArrayList<>();
        for (int left = Short.toUnsignedInt(in.getShort(RUMOR_COUNT_AT)); left > 0; left--) {
            NodeId id = WireFields.id(in);
            long pingSent = Integer.toUnsignedLong(in.getInt());
            long pongReceived = Integer.toUnsignedLong(in.getInt());
            String ip = WireFields.text(in, WireFields.IP_BYTES);
            int port = WireFields.unsignedShort(in);
            int busPort = WireFields.unsignedShort(in);
            int flags = WireFields.unsignedShort(in);
            int otherPort = WireFields.unsignedShort(in);
            WireFields.skip(in, 2);
            rumors.add(new Rumor(id, pingSent, pongReceived, new NodeAddress(ip, port, otherPort, busPort), flags));
        }
        int extensions = header.has(Header.EXTENSIONS) ? Short.toUnsignedInt(in.getShort(EXTENSION_COUNT_AT)) : 0;
        return new Gossip(rumors, ExtensionCodec.decode(in, extensions));
    }

    public static ByteBuffer encode(Message message) {
        ByteBuffer packet = switch (message.body()) {
            case Empty _ -> start(message, 0);
            case Gossip gossip -> encodeGossip(message, gossip);
            case Failure failure -> {
                ByteBuffer out = start(message, NodeId.LENGTH);
                WireFields.putId(out, failure.node());
                yield out;
            }
            case Update update -> {
                ByteBuffer out = start(message, Long.BYTES + NodeId.LENGTH + SlotSet.BITMAP_BYTES);
                WireFields.putId(out.putLong(update.configEpoch()), update.owner());
                WireFields.putSlots(out, update.slots());
                yield out;
            }
            case Publication publication -> {
                byte[] channel = publication.channel();
                byte[] payload = publication.payload();
                ByteBuffer out = start(message, 8 + channel.length + payload.length);
                yield out.putInt(channel.length)
                        .putInt(payload.length)
                        .put(channel)
                        .put(payload);
            }
        };
        return packet.flip();
    }

    private static ByteBuffer encodeGossip(Message message, Gossip gossip) {
        List<ByteBuffer> extensions = ExtensionCodec.encode(gossip.extensions());
        int extensionBytes = extensions.stream().mapToInt(ByteBuffer::remaining).sum();
        ByteBuffer out = start(message, RUMOR_BYTES * gossip.rumors().size() + extensionBytes);
        out.putShort(RUMOR_COUNT_AT, (short) gossip.rumors().size());
        out.putShort(EXTENSION_COUNT_AT, (short) extensions.size());
        for (Rumor rumor : gossip.rumors()) {
            NodeAddress address = rumor.address();
            WireFields.putId(out, rumor.id());
            out.putInt((int) rumor.pingSentSeconds()).putInt((int) rumor.pongReceivedSeconds());
            WireFields.putText(out, address.ip(), WireFields.IP_BYTES);
            out.putShort((short) address.port()).putShort((short) address.busPort());
            out.putShort((short) rumor.flags())
                    .putShort((short) address.otherPort())
                    .putShort((short) 0);
        }
        extensions.forEach(out::put);
        return out;
    }

    /** Returns a buffer with the header written and room for the body. */
    private static ByteBuffer start(Message message, int bodyBytes) {
        Header header = message.header();
        NodeAddress address = header.address();
        ByteBuffer out = ByteBuffer.allocate(HEADER_BYTES + bodyBytes);
        out.putInt(SIGNATURE).putInt(out.capacity()).putShort((short) VERSION).putShort((short) address.port());
        out.putShort((short) message.type().code()).putShort((short) 0);
        out.putLong(header.currentEpoch()).putLong(header.configEpoch()).putLong(header.offset());
        WireFields.putId(out, header.sender());
        WireFields.putSlots(out, header.slots());
        WireFields.putId(out, header.primary());
        WireFields.putText(out, address.ip(), WireFields.IP_BYTES);
        WireFields.skip(out, 2 + RESERVED_BYTES);
        out.putLong(header.incarnation()).putLong(header.sequence());
        out.putShort((short) address.otherPort()).putShort((short) address.busPort());
        out.putShort((short) header.nodeFlags()).put((byte) (header.clusterOk() ? 0 : 1));
        return out.put((byte) header.flags()).put((byte) (header.flags() >> 8)).put((byte) (header.flags() >> 16));
    }
}
