package io.slotwright.node.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.slotwright.node.cluster.Header;
import io.slotwright.node.cluster.Message;
import io.slotwright.node.cluster.Message.Extensions;
import io.slotwright.node.cluster.Message.Gossip;
import io.slotwright.node.cluster.Message.Rumor;
import io.slotwright.node.cluster.MessageType;
import io.slotwright.node.cluster.NodeAddress;
import io.slotwright.node.cluster.NodeFlags;
import io.slotwright.node.cluster.NodeId;
import io.slotwright.node.cluster.NodeNames;
import io.slotwright.node.cluster.OpenMove;
import io.slotwright.node.cluster.PacketCodec;
import io.slotwright.node.cluster.SlotSet;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Valid inputs, from which mutation reaches deep into each parser. */
final class Seeds {
    private static final int HAS_EXTENSIONS = 4;

    private Seeds() {}

    private static List<byte[]> bytesOf(Stream<String> texts) {
        return texts.map(text -> text.getBytes(ISO_8859_1)).toList();
    }

    private static Stream<String> lines(String resource) {
        try (InputStream input = Seeds.class.getResourceAsStream(resource)) {
            return new String(input.readAllBytes(), ISO_8859_1).lines().skip(1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static List<byte[]> resp() {
        return bytesOf(Stream.of(
                "*3\r\n$3\r\nSET\r\n$1\r\nk\r\n$11\r\nhello world\r\n*1\r\n$4\r\nPING\r\n",
                "SET \"a\\x41\\n\" 'b c'\r\n\r\nGET a\n",
                "*-1\r\n*0\r\n*2147483647\r\n$536870912\r\n"));
    }

    static List<byte[]> bus() {
        NodeId first = new NodeId("a".repeat(40));
        NodeId second = new NodeId("b".repeat(40));
        NodeAddress address = new NodeAddress("127.0.0.1", 7000, 7001, 17_000);
        Header header = new Header(
                first, 7, 5, 99, SlotSet.range(9, 99), second, address, NodeFlags.FOLLOWER, true, HAS_EXTENSIONS, 3, 4);
        Extensions extensions = new Extensions(
                new NodeNames("pod.cache", "pod"), second, Map.of(first, 59L), List.of(new OpenMove(9, true, second)));
        return Stream.of(
                        new Message(
                                MessageType.PING,
                                header,
                                new Gossip(List.of(new Rumor(second, 4, 2, address, NodeFlags.SUSPECT)), extensions)),
                        new Message(MessageType.FAIL, header, new Message.Failure(second)),
                        new Message(MessageType.UPDATE, header, new Message.Update(second, 8, SlotSet.range(0, 0))),
                        new Message(MessageType.VOTE, header, new Message.Empty()))
                .map(PacketCodec::encode)
                .map(packet -> ByteBufUtil.getBytes(Unpooled.wrappedBuffer(packet)))
                .toList();
    }

    static List<byte[]> restore() {
        return lines("/fuzz/dumps.txt")
                .map(line -> HexFormat.of().parseHex(line.split(" ", -1)[1]))
                .toList();
    }

    /** Each payload as the one key of a file, whose checksum of zero means none. */
    static List<byte[]> rdb() {
        return bytesOf(restore().stream()
                .map(payload -> new String(payload, 0, payload.length - 10, ISO_8859_1))
                .map(value -> "REDIS0011\u00fa\1a\1b\u00fe\0\u00fb\1\1\u00fc\0\0\0\0\0\1\0\0" + value.charAt(0)
                        + "\3key" + value.substring(1) + "\u00ff" + "\0".repeat(8)));
    }

    static List<byte[]> config() {
        return bytesOf(
                Stream.of(
                        "# comment\r\nPORT 7000\r\nbind 127.0.0.1 -::1\nmaxmemory 1gb\nmaxmemory-policy allkeys-lru\nsave 900 1\nsave \"\"\n",
                        "client-output-buffer-limit pubsub 32mb 8mb 60\nnotify-keyspace-events \"KEA\"\nunixsocketperm 700\ndatabases 4\n",
                        "requirepass 'two words'\nuser app on >pw ~a* +@read\nrename-command FLUSHALL \"\"\ntls-auth-clients optional\n",
                        "cluster-enabled yes\ncluster-node-timeout 5000\ncluster-announce-ip 127.0.0.1\nappendonly yes\nappendfsync always\n",
                        "slaveof 127.0.0.1 7000\nrepl-backlog-size 1mb\nlatency-tracking-info-percentiles 50 99.9\nhash-max-ziplist-entries 8\n"));
    }

    static List<byte[]> lua() {
        return bytesOf(Stream.concat(lines("/lua/language.lua"), lines("/lua/libraries.lua")));
    }
}
