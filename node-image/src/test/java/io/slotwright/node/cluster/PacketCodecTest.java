package io.slotwright.node.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.slotwright.node.cluster.Message.Extensions;
import io.slotwright.node.cluster.Message.Gossip;
import io.slotwright.node.cluster.Message.Rumor;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PacketCodecTest {
    private static final NodeId A = new NodeId("a".repeat(40));
    private static final NodeId B = new NodeId("b".repeat(40));
    private static final NodeAddress ADDRESS = new NodeAddress("fd00::1", 55_000, 6380, 65_000);
    private static final Header HEADER = new Header(
            A,
            7,
            5,
            99,
            SlotSet.range(9, 16_383),
            B,
            ADDRESS,
            NodeFlags.FOLLOWER,
            true,
            Header.EXTENSIONS | Header.HOLDS_DATA,
            -3,
            4);
    private static final Message PING = new Message(
            MessageType.PING,
            HEADER,
            new Gossip(
                    List.of(new Rumor(B, 4_000_000_000L, 2, ADDRESS, NodeFlags.SUSPECT)),
                    new Extensions(
                            new NodeNames("pod-0.cache", "first"),
                            B,
                            Map.of(A, 59L),
                            List.of(new OpenMove(16_383, true, B)))));

    private static Message decode(ByteBuffer packet) throws MalformedPacketException {
        return PacketCodec.decode(packet);
    }

    @Test
    void readsBackWhatItWrites() throws Exception {
        for (Message message : List.of(
                PING,
                new Message(MessageType.FAIL, HEADER, new Message.Failure(B)),
                new Message(MessageType.UPDATE, HEADER, new Message.Update(B, 8, SlotSet.range(0, 0))),
                new Message(MessageType.VOTE, HEADER, new Message.Empty()))) {
            assertThat(decode(PacketCodec.encode(message))).isEqualTo(message);
        }
    }

    @Test
    void putsFieldsWhereRedisReadsThem() {
        ByteBuffer packet = PacketCodec.encode(PING);
        assertThat(packet.getLong(16)).isEqualTo(7);
        assertThat(packet.get(80 + 1)).as("slots 8 to 15").isEqualTo((byte) 0xfe);
        assertThat(packet.getShort(2214)).as("extensions").isEqualTo((short) 5);
        assertThat(packet.getShort(2248)).as("bus port").isEqualTo((short) 65_000);
        assertThat(packet.get(2253)).isEqualTo((byte) 4);
        assertThat(packet.getShort(2256 + 98)).as("gossip flags").isEqualTo((short) 4);
    }

    @Test
    void skipsOtherVersionsAndTypes() throws Exception {
        assertThat(decode(PacketCodec.encode(PING).putShort(8, (short) 2))).isNull();
        assertThat(decode(PacketCodec.encode(PING).putShort(12, (short) 9))).isNull();
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 0, 2255, PacketCodec.MAX_CONTROL_BYTES + 1, Integer.MAX_VALUE})
    void refusesALengthFromThePrefixAlone(int length) {
        ByteBuffer prefix =
                PacketCodec.encode(PING).limit(PacketCodec.PREFIX_BYTES).putInt(4, length);
        assertThatThrownBy(() -> PacketCodec.packetLength(prefix)).hasMessageContaining("claims");
    }

    @Test
    void refusesAPublicationThatClaimsMoreThanItHolds() {
        ByteBuffer packet = PacketCodec.encode(
                new Message(MessageType.PUBLISH, HEADER, new Message.Publication(new byte[1], new byte[1])));
        packet.putInt(PacketCodec.HEADER_BYTES, Integer.MAX_VALUE);
        assertThatThrownBy(() -> decode(packet)).hasMessageContaining("shorter than its contents");
    }

    @Test
    void refusesAHostnameThatWouldBreakNodesConf() {
        Extensions extensions = new Extensions(new NodeNames("a\nb c", ""), null, Map.of(), List.of());
        ByteBuffer packet =
                PacketCodec.encode(new Message(MessageType.PING, HEADER, new Gossip(List.of(), extensions)));
        assertThatThrownBy(() -> decode(packet)).hasMessageContaining("forbidden character");
    }

    @Test
    void damageGivesAMessageOrARefusalAndNothingElse() {
        SplittableRandom random = new SplittableRandom(1);
        for (int i = 0; i < 5000; i++) {
            ByteBuffer packet = PacketCodec.encode(PING);
            packet.put(random.nextBoolean() ? random.nextInt(80) : random.nextInt(2128, packet.limit()), (byte)
                    random.nextInt());
            assertThat(catchThrowable(() -> decode(packet)))
                    .matches(e -> e == null || e instanceof MalformedPacketException);
        }
    }
}
