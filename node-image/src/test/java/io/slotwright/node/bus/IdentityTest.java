package io.slotwright.node.bus;

import static io.slotwright.node.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.bus.TestCluster.Node;
import io.slotwright.node.testing.Authority;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.Wire;
import java.io.EOFException;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who a node is across restarts, and who may speak to its bus. */
class IdentityTest {
    @TempDir
    Path folder;

    private TestCluster cluster;

    @BeforeEach
    void prepare() {
        cluster = new TestCluster(folder);
    }

    @AfterEach
    void stop() {
        cluster.close();
    }

    @Test
    void nodesThatSwapAddressesKeepTheirIdsAndSlotsOnceTheyMeet() {
        List<Node> before = cluster.form(2);
        cluster.close();
        Node first = cluster.startOn(before.get(1).port(), before.get(0).folder());
        Node second = cluster.startOn(before.get(0).port(), before.get(1).folder());
        TestCluster.meet(first, second);

        TestCluster.awaitLinks(List.of(first, second));
        assertThat(first.id()).isEqualTo(before.get(0).id());
        assertThat(first.wire().error("GET", "a")).isEqualTo("MOVED 15495 " + second.address());
        assertThat(second.wire().error("GET", "b")).isEqualTo("MOVED 3300 " + first.address());
    }

    @Test
    void aStrangerOnAMembersAddressDoesNotJoin() {
        List<Node> members = cluster.form(2);
        members.get(1).server().close();
        Node stranger = cluster.startOn(members.get(1).port(), folder.resolve("stranger"));

        eventually().untilAsserted(() -> assertThat(members.getFirst().nodes()).contains("noaddr"));
        assertThat(members.getFirst().nodes()).doesNotContain(stranger.id());
        assertThat(stranger.nodes()).hasLineCount(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"another", ""})
    void onlyNodesWithTheLinkSecretJoin(String strangersSecret) throws IOException {
        String[] secret = secret("ours");
        List<Node> members = cluster.form(2, secret);
        cluster.addFollower(members.getFirst(), secret);
        Node stranger = cluster.start(strangersSecret.isEmpty() ? new String[0] : secret(strangersSecret));
        stranger.wire().must("CONFIG", "SET", "cluster-node-timeout", "1000");

        TestCluster.meet(stranger, members.getFirst());
        TestCluster.meet(members.get(1), stranger);

        eventually().untilAsserted(() -> assertThat(stranger.nodes()).hasLineCount(1));
        assertThat(stranger.wire().text("CLUSTER", "INFO")).contains("cluster_stats_messages_received:0");
        members.forEach(member -> assertThat(member.nodes()).doesNotContain(stranger.id()));
    }

    /** Not every machine has IPv6. */
    @Test
    @Tag("full")
    void nodesMeetReplicateAndRedirectOverIpv6() {
        Node primary = cluster.start("--bind", "127.0.0.1", "::1");
        Node follower = cluster.start("--bind", "127.0.0.1", "::1");
        primary.wire().must("CLUSTER", "ADDSLOTSRANGE", 0, 16_383);
        follower.wire().must("CLUSTER", "MEET", "0:0::1", primary.port());
        TestCluster.awaitLinks(List.of(primary, follower));
        follower.wire().must("CLUSTER", "REPLICATE", primary.id());
        TestCluster.awaitSync(follower, primary);
        assertThat(follower.wire().error("GET", "b")).isEqualTo("MOVED 3300 ::1:" + primary.port());
    }

    private String[] secret(String text) throws IOException {
        return new String[] {
            "--link-secret-file", Files.writeString(folder.resolve(text), text).toString()
        };
    }

    @Test
    void aTlsBusTakesOnlyCertificatesAndRedirectsEachClientToItsKindOfPort() throws Exception {
        Authority authority = new Authority(Files.createDirectory(folder.resolve("tls")));
        authority.issue("node");
        List<Integer> ports = List.of(Ports.next(), Ports.next());
        List<Node> nodes = ports.stream()
                .map(port -> cluster.start(authority.flags(
                        "node", "--tls-port", "" + port, "--tls-cluster", "yes", "--tls-auth-clients", "no")))
                .toList();
        nodes.get(1).wire().must("CLUSTER", "ADDSLOTSRANGE", 0, 16_383);
        nodes.get(0).wire().must("CLUSTER", "MEET", "127.0.0.1", ports.get(1));
        TestCluster.awaitLinks(nodes);
        eventually().until(nodes.get(0)::isOk);

        assertThat(nodes.get(0).wire().error("GET", "b"))
                .isEqualTo("MOVED 3300 " + nodes.get(1).address());
        try (Wire secure = new Wire(authority.connect(ports.get(0)))) {
            assertThat(secure.error("GET", "b")).isEqualTo("MOVED 3300 127.0.0.1:" + ports.get(1));
        }
        assertThatThrownBy(() -> {
                    try (Socket anonymous = authority.connect(ports.get(0) + 10_000)) {
                        anonymous.setSoTimeout(20_000);
                        if (anonymous.getInputStream().read() < 0) {
                            throw new EOFException();
                        }
                    }
                })
                .isInstanceOf(IOException.class)
                .isNotInstanceOf(SocketTimeoutException.class);
    }

    @Test
    void aMalformedOrOversizedPacketClosesOnlyItsOwnLink() {
        List<Node> members = cluster.form(2);
        String zeros = "\0".repeat(2256 - 14);
        for (String bytes : List.of(
                "GET / HTTP/1.1\r\n\r\n",
                prefix(8, 0),
                prefix(-1, 0),
                prefix(Integer.MAX_VALUE, 4),
                prefix(9 << 20, 0),
                prefix(1 << 29, 4),
                prefix(2256, 0) + zeros,
                prefix(2256, 0) + zeros.replace('\0', '\377'))) {
            try (Wire link = new Wire(members.getFirst().port() + 10_000)) {
                link.sendRaw(bytes);
                assertThat(link.readUntilClosed()).isEmpty();
            }
        }
        TestCluster.awaitLinks(members);
        assertThat(members.getFirst().wire().text("SET", "b", "1")).isEqualTo("OK");
    }

    private static String prefix(int length, int type) {
        return "RCmb"
                + new String(
                        ByteBuffer.allocate(10)
                                .putInt(length)
                                .putShort((short) 1)
                                .putShort((short) 0)
                                .putShort((short) type)
                                .array(),
                        ISO_8859_1);
    }

    @Test
    void aFileThatIsInUseOrDamagedStopsTheStart() throws IOException {
        Node node = cluster.start();
        assertThatThrownBy(() -> cluster.startOn(Ports.next(), node.folder()))
                .hasMessageContaining("another node is using");
        node.server().close();
        Path file = Files.writeString(node.folder().resolve("nodes.conf"), "half a line");
        assertThatThrownBy(() -> cluster.startOn(Ports.next(), node.folder()))
                .hasMessageContaining("is damaged: line 1");
        assertThat(file).hasContent("half a line");
    }

    @Test
    void aChangeIsNeitherAcknowledgedNorAnnouncedUntilItIsSaved() throws IOException {
        Node node = cluster.start();
        Node other = cluster.start();
        TestCluster.meet(node, other);
        TestCluster.awaitLinks(List.of(node, other));
        // A folder in the way of the temporary file fails every save, even for root.
        Path obstacle = node.folder().resolve("nodes.conf.tmp/obstacle");
        eventually()
                .ignoreExceptionsInstanceOf(FileSystemException.class)
                .until(() -> Files.isDirectory(Files.createDirectories(obstacle)));

        Wire admin = node.server().connect();
        admin.send("CLUSTER", "ADDSLOTS", 77);
        assertThat(admin.readUntilClosed()).isEmpty();
        assertThat(other.nodes()).doesNotContain(" 77\n");

        Files.delete(obstacle);
        eventually().untilAsserted(() -> assertThat(other.nodes()).contains(" 77\n"));
        assertThat(node.folder().resolve("nodes.conf")).content().contains(" 77\n");
    }
}
