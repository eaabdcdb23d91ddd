package io.slotwright.node.watch;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.config.Config;
import io.slotwright.node.server.Server;
import io.slotwright.node.testing.Authority;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One sentinel with a quorum of one, and servers in the test's JVM. */
class SentinelModeTest {
    @TempDir
    Path folder;

    private final Deque<AutoCloseable> open = new ArrayDeque<>();
    private TestServer primary;
    private Server sentinel;

    @BeforeEach
    void startPrimary() throws IOException {
        primary = server();
    }

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable each : open) {
            each.close();
        }
    }

    private TestServer server(String... flags) throws IOException {
        TestServer server = TestServer.start(Files.createTempDirectory(folder, "server"), flags);
        open.push(server);
        return server;
    }

    private Wire startSentinel(String... lines) throws IOException {
        Path file = folder.resolve("sentinel.conf");
        if (lines.length > 0) {
            Files.write(file, List.of(lines));
        }
        int port = Ports.next();
        sentinel = new Server(
                Config.fromArguments(List.of(
                        file.toString(),
                        "--port",
                        "" + port,
                        "--bind",
                        "127.0.0.1",
                        "--dir",
                        folder.toString(),
                        "--loglevel",
                        "nothing")),
                true);
        open.push(sentinel);
        sentinel.start();
        Wire wire = new Wire(port);
        open.push(wire);
        wire.must(
                "SENTINEL",
                "DEBUG",
                "TILT-TRIGGER",
                600_000,
                "TILT-PERIOD",
                100,
                "INFO-PERIOD",
                200,
                "SCRIPT-RETRY-DELAY",
                10);
        return wire;
    }

    private String monitor() {
        return "sentinel monitor cache 127.0.0.1 " + primary.port() + " 1";
    }

    @Test
    void keepsItsIdItsOptionsAndItsVoteInItsFile() throws IOException {
        Wire wire = startSentinel("# mine", monitor());
        String id = wire.text("SENTINEL", "MYID");
        wire.must("SENTINEL", "SET", "cache", "auth-pass", "two words\nport 1", "quorum", 2);
        wire.must("SENTINEL", "CONFIG", "SET", "announce-port", 1234);
        assertThat(askVote(wire, "a")).containsExactly(0L, "a".repeat(40), 7L);
        assertThat(askVote(wire, "b")).containsExactly(0L, "a".repeat(40), 7L);
        sentinel.close();

        wire = startSentinel();
        assertThat(wire.text("SENTINEL", "MYID")).isEqualTo(id).isEqualTo(wire.info("run_id"));
        assertThat(askVote(wire, "b")).containsExactly(0L, "*", 7L);
        assertThat(wire.list("SENTINEL", "MASTER", "cache")).containsSequence("quorum", "2");
        assertThat(wire.list("SENTINEL", "CONFIG", "GET", "announce-p*")).containsExactly("announce-port", "1234");
        assertThat(folder.resolve("sentinel.conf"))
                .content()
                .startsWith("# mine\n")
                .doesNotContain("\nport 1\n");
    }

    private List<Object> askVote(Wire wire, String candidate) {
        return wire.list("SENTINEL", "IS-MASTER-DOWN-BY-ADDR", "127.0.0.1", primary.port(), 7, candidate.repeat(40));
    }

    @Test
    void givesNoVoteThatItCannotSave() throws IOException {
        Wire wire = startSentinel(monitor());
        Files.createDirectories(folder.resolve("sentinel.conf.tmp/obstacle"));
        assertThatThrownBy(() -> askVote(wire, "a")).hasMessageContaining("Failed to save");
        assertThatThrownBy(() -> askVote(wire, "a")).hasMessageContaining("Failed to save");
        assertThat(wire.list("SENTINEL", "GET-MASTER-ADDR-BY-NAME", "cache"))
                .containsExactly("127.0.0.1", "" + primary.port());
    }

    @Test
    void refusesBadFilesAndCommandsByName() throws IOException {
        assertThatThrownBy(() -> startSentinel("sentinel monitor cache 127.0.0.1 0 1"))
                .hasMessageContaining("'sentinel monitor': Invalid port");
        assertThatThrownBy(() -> startSentinel(monitor(), "sentinel notification-script cache absent"))
                .hasMessageContaining("the script absent does not exist");
        Wire wire = startSentinel(monitor());
        assertThat(wire.list("ROLE")).containsExactly("sentinel", List.of("cache"));
        assertThat(wire.info("master0")).startsWith("name=cache,status=");
        assertThat(wire.error("GET", "a")).contains("unknown command");
        assertThat(wire.error("PUBLISH", "news", "x")).contains("Only HELLO");
        assertThat(wire.error("SENTINEL", "MASTER", "other")).isEqualTo("ERR No such master with that name");
        assertThat(wire.error("SENTINEL", "FAILOVER", "cache")).startsWith("NOGOODSLAVE");
        assertThat(wire.error("SENTINEL", "SET", "cache", "notification-script", "/bin/sh"))
                .contains("denied");
    }

    @Test
    void promotesAFollowerAndTellsSubscribersAndScripts() throws IOException {
        primary.connect().must("CONFIG", "SET", "requirepass", "secret");
        TestServer follower = server(
                "--replicaof", "127.0.0.1", "" + primary.port(), "--masterauth", "secret", "--requirepass", "secret");
        // It fails once, to be tried again.
        Path script = Files.writeString(
                folder.resolve("moved"), "#!/bin/sh\n[ -e tried ] || { : >tried; exit 1; }\necho \"$@\" >>told\n");
        Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwx------"));
        Wire wire = startSentinel(
                monitor(),
                "sentinel auth-pass cache secret",
                "sentinel client-reconfig-script cache " + script,
                "sentinel down-after-milliseconds cache 600000",
                "sentinel failover-timeout cache 5000");
        awaitFollower(wire);
        Wire subscriber = new Wire(sentinel.engine().options().port().get().intValue());
        open.push(subscriber);
        subscriber.must("SUBSCRIBE", "+switch-master");

        primary.close();
        wire.must("SENTINEL", "SET", "cache", "down-after-milliseconds", 1000);

        String move = "127.0.0.1 " + primary.port() + " 127.0.0.1 " + follower.port();
        assertThat(subscriber.read()).isEqualTo(List.of("message", "+switch-master", "cache " + move));
        eventually()
                .untilAsserted(
                        () -> assertThat(folder.resolve("told")).exists().hasContent("cache leader start " + move));
    }

    private static void awaitFollower(Wire wire) {
        eventually()
                .untilAsserted(() -> assertThat(
                                wire.list("SENTINEL", "REPLICAS", "cache").toString())
                        .contains("master-link-status, ok"));
    }

    @Test
    void watchesOverTls() throws IOException {
        Authority authority = new Authority(Files.createDirectory(folder.resolve("tls")));
        authority.issue("node");
        int port = Ports.next();
        String runId = server(authority.flags("node", "--tls-port", "" + port))
                .connect()
                .info("run_id");
        String flags = String.join(" ", authority.flags("node", "--tls-replication", "yes"));
        Wire wire = startSentinel(
                flags.substring(2).replace(" --", "\n"), "sentinel monitor cache 127.0.0.1 " + port + " 1");
        eventually()
                .untilAsserted(() ->
                        assertThat(wire.list("SENTINEL", "MASTER", "cache")).contains(runId));
    }

    @Test
    void findsAPrimaryByNameOnlyIfAllowed() throws IOException {
        Wire wire = startSentinel("# empty");
        assertThat(wire.error("SENTINEL", "MONITOR", "cache", "localhost", primary.port(), 1))
                .contains("Invalid IP address or hostname");
        wire.must("SENTINEL", "CONFIG", "SET", "resolve-hostnames", "yes", "announce-hostnames", "yes");
        wire.must("SENTINEL", "MONITOR", "cache", "localhost", primary.port(), 1);
        String runId = primary.connect().info("run_id");
        eventually()
                .untilAsserted(() -> assertThat(wire.list("SENTINEL", "MASTER", "cache"))
                        .containsSequence("ip", "localhost")
                        .contains(runId));
    }
}
