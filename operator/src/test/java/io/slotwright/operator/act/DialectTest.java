package io.slotwright.operator.act;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.settings.Acl;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Redis stands in for a node of a release without the bulk commands. Those are tested through slotwright local. */
class DialectTest {
    private static final String HOST = "127.0.0.1";
    private static final Connector OPERATOR = new Connector(new Connector.Login(Acl.OPERATOR, "any"), null);

    @TempDir
    Path folder;

    private final List<Process> servers = new ArrayList<>();

    @AfterEach
    void stop() {
        servers.forEach(server -> server.destroyForcibly().onExit().join());
    }

    @Test
    void nodesWithoutTheBulkCommandsMoveKeyByKey() throws IOException {
        try (NodeLink source = start();
                NodeLink target = start();
                NodeLink operatorAtSource = asOperator(source);
                NodeLink operatorAtTarget = asOperator(target)) {
            String sourceId = source.call("CLUSTER", "MYID").text();
            String targetId = target.call("CLUSTER", "MYID").text();
            source.call("CLUSTER", "ADDSLOTSRANGE", 0, Slots.COUNT - 1);
            source.call(
                    "CLUSTER",
                    "MEET",
                    HOST,
                    target.address().port(),
                    target.call("CONFIG", "GET", "cluster-port").pairs().get("cluster-port"));
            patiently()
                    .until(() -> serves(source)
                            && serves(target)
                            && source.call("CLUSTER", "NODES").text().contains(targetId));
            source.callAll(IntStream.range(0, 200)
                    .mapToObj(i -> List.of("SET", "{b}" + i, i))
                    .toList());
            Slots slots = Slots.range(3299, 3301);
            List<Object> migrate = Actor.command(
                    List.of("MIGRATE", HOST, target.address().port(), "", 0, 60_000, "REPLACE"),
                    OPERATOR.migrateLogin());

            Dialect dialect = Dialect.of(operatorAtSource, operatorAtTarget);
            operatorAtTarget.callAll(dialect.setSlots(slots, "IMPORTING", sourceId));
            operatorAtSource.callAll(dialect.setSlots(slots, "MIGRATING", targetId));
            assertThat(Stream.iterate(slots, left -> dialect.moveSomeKeys(operatorAtSource, migrate, left))
                            .limit(4)
                            .map(Slots::toString))
                    .containsExactly("3299-3301", "3300", "3300", "");
            operatorAtTarget.callAll(dialect.setSlots(slots, "NODE", targetId));

            assertThat(source.call("DBSIZE").number()).isZero();
            assertThat(target.call("GET", "{b}199").text()).isEqualTo("199");
        }
    }

    private static NodeLink asOperator(NodeLink node) {
        Acl acl = new Acl();
        acl.put(Acl.OPERATOR, Acl.OPERATOR_RULES, List.of());
        node.callAll(List.of(Actor.command(
                List.of("ACL", "SETUSER", Acl.OPERATOR), acl.users().get(Acl.OPERATOR))));
        return OPERATOR.open(node.address(), Duration.ofMinutes(2));
    }

    private static boolean serves(NodeLink node) {
        return "ok".equals(node.call("CLUSTER", "INFO").fields().get("cluster_state"));
    }

    private static ConditionFactory patiently() {
        return Awaitility.await().atMost(Duration.ofMinutes(2));
    }

    private NodeLink start() throws IOException {
        Process finder = new ProcessBuilder(System.getProperty("slotwright.root") + "/e2e/tools/redis").start();
        String program = new String(finder.getInputStream().readAllBytes(), UTF_8).strip() + "/redis-server";
        int port;
        int busPort;
        try (ServerSocket first = freePort();
                ServerSocket second = freePort()) {
            port = first.getLocalPort();
            busPort = second.getLocalPort();
        }
        Path home = Files.createTempDirectory(folder, "redis");
        servers.add(new ProcessBuilder(
                        program,
                        "--bind",
                        HOST,
                        "--port",
                        "" + port,
                        "--cluster-port",
                        "" + busPort,
                        "--cluster-enabled",
                        "yes")
                .directory(home.toFile())
                .redirectOutput(home.resolve("log").toFile())
                .start());
        return patiently()
                .ignoreExceptions()
                .until(
                        () -> new Connector(null, null).open(new Address(HOST, port), Duration.ofMinutes(2)),
                        Objects::nonNull);
    }

    private static ServerSocket freePort() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    }
}
