package io.slotwright.e2e.cluster;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import io.slotwright.e2e.harness.StockClients;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisDataException;

/** Cluster nodes as processes. Until a test shortens it, the node timeout is too long for a stall to trip. */
public final class Members implements AutoCloseable {
    private final Path folder;
    private final List<ServerProcess> all = new ArrayList<>();

    public Members(Path folder) {
        this.folder = folder;
    }

    public List<ServerProcess> start(Kind... kinds) {
        List<ServerProcess> started = Stream.of(kinds).map(this::launch).toList();
        started.forEach(ServerProcess::awaitServing);
        return started;
    }

    private ServerProcess launch(Kind kind) {
        ServerProcess node = new ServerProcess(
                kind,
                folder,
                "--cluster-enabled",
                "yes",
                "--cluster-node-timeout",
                "600000",
                "--cluster-replica-validity-factor",
                "0",
                "--cluster-allow-replica-migration",
                "no",
                "--save",
                "",
                "--shutdown-timeout",
                "100",
                "--repl-diskless-sync-delay",
                "0");
        all.add(node);
        return node.launch();
    }

    /** Runs redis-cli --cluster, which must succeed. */
    public static String manage(Object... arguments) {
        return Programs.output(Stream.of(
                        List.of(Programs.redis("redis-cli"), "--cluster"), List.of(arguments), List.of("--cluster-yes"))
                .flatMap(List::stream)
                .toArray());
    }

    public static void create(List<ServerProcess> primaries) {
        manage(Stream.concat(Stream.of("create"), primaries.stream().map(ServerProcess::address))
                .toArray());
        awaitOk(primaries);
    }

    public static void awaitOk(List<ServerProcess> nodes) {
        eventually()
                .untilAsserted(() -> nodes.forEach(
                        node -> assertThat(ask(node, Jedis::clusterInfo)).contains("cluster_state:ok")));
    }

    /** Returns once the follower is in sync and all the others know its role. */
    public static void follow(ServerProcess follower, ServerProcess primary, List<ServerProcess> others) {
        others.forEach(other -> ask(follower, jedis -> jedis.clusterMeet("127.0.0.1", other.port())));
        eventually()
                .ignoreExceptionsInstanceOf(JedisDataException.class)
                .until(() -> ask(follower, jedis -> jedis.clusterReplicate(id(primary)))
                        .equals("OK"));
        awaitFollowing(follower, primary, others);
    }

    public static void awaitFollowing(ServerProcess copy, ServerProcess leader, List<ServerProcess> others) {
        String line = "(?m)^" + id(copy) + " \\S+ (myself,)?slave " + id(leader) + " .* connected";
        eventually().untilAsserted(() -> {
            assertThat(copy.info("master_link_status")).isEqualTo("up");
            others.forEach(other -> assertThat(ask(other, Jedis::clusterNodes)).containsPattern(line));
            assertThat(ask(copy, Jedis::clusterNodes)).doesNotContain("handshake", "disconnected");
        });
    }

    public static void setNodeTimeout(List<ServerProcess> nodes, long millis) {
        nodes.forEach(node -> ask(node, jedis -> jedis.configSet("cluster-node-timeout", Long.toString(millis))));
    }

    public static String id(ServerProcess node) {
        return ask(node, Jedis::clusterMyId);
    }

    public static <T> T ask(ServerProcess node, Function<Jedis, T> question) {
        try (Jedis jedis = node.connect()) {
            return question.apply(jedis);
        }
    }

    public static CheckedWriter.Client client(ServerProcess seed) {
        return StockClients.jedisCluster(
                new HostAndPort("127.0.0.1", seed.port()),
                StockClients.config(null, StockClients.PATIENT).build());
    }

    @Override
    public void close() {
        all.forEach(ServerProcess::close);
    }
}
