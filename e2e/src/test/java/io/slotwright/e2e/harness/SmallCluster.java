package io.slotwright.e2e.harness;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisCluster;
import redis.clients.jedis.UnifiedJedis;

/** A cluster of processes, ours or real Redis, formed by redis-cli. */
public final class SmallCluster implements AutoCloseable {
    private final List<ServerProcess> nodes = new ArrayList<>();
    private final String host;
    private final String password;

    /** The nodes also listen on the host's address, and announce it. A null password means none. */
    public SmallCluster(
            ServerProcess.Kind kind,
            Path folder,
            String host,
            String password,
            int shards,
            int followers,
            String... flags) {
        this.host = host;
        this.password = password;
        List<String> all =
                new ArrayList<>(List.of("--cluster-enabled", "yes", "--cluster-announce-ip", host, "--save", ""));
        all.addAll(List.of("--repl-diskless-sync-delay", "0", "--protected-mode", "no"));
        all.addAll(host.equals("127.0.0.1") ? List.of() : List.of("--bind", host, "127.0.0.1"));
        all.addAll(password == null ? List.of() : List.of("--requirepass", password, "--masterauth", password));
        all.addAll(List.of(flags));
        for (int i = 0; i < shards * (1 + followers); i++) {
            nodes.add(new ServerProcess(kind, folder).launch(all.toArray(String[]::new)));
        }
        List<Object> create = new ArrayList<>(List.of("create"));
        nodes.forEach(node -> create.add(host + ":" + node.awaitServing().port()));
        create.addAll(List.of("--cluster-replicas", followers));
        manage(create.toArray());
        Eventually.eventually()
                .until(() -> nodes.stream()
                        .allMatch(node -> ask(node, Jedis::clusterInfo).contains("cluster_state:ok")
                                && !ask(node, Jedis::info).contains("master_link_status:down")));
    }

    /** Runs {@code redis-cli --cluster}. */
    public void manage(Object... arguments) {
        List<Object> command = new ArrayList<>(List.of(Programs.redis("redis-cli")));
        command.addAll(password == null ? List.of() : List.of("-a", password));
        command.add("--cluster");
        command.addAll(List.of(arguments));
        command.add("--cluster-yes");
        Programs.output(command.toArray());
    }

    public List<ServerProcess> nodes() {
        return nodes;
    }

    public String address() {
        return host + ":" + nodes.getFirst().port();
    }

    public Jedis connect(ServerProcess node) {
        return new Jedis(
                new HostAndPort(host, node.port()),
                StockClients.config(password, StockClients.PATIENT).build());
    }

    public <T> T ask(ServerProcess node, Function<Jedis, T> question) {
        try (Jedis jedis = connect(node)) {
            return question.apply(jedis);
        }
    }

    @SuppressWarnings("deprecation") // It is the class that applications use.
    public UnifiedJedis client() {
        return new JedisCluster(
                nodes.stream().map(node -> new HostAndPort(host, node.port())).collect(Collectors.toSet()),
                StockClients.config(password, StockClients.PATIENT).build(),
                30,
                Duration.ofSeconds(100));
    }

    public List<ServerProcess> primaries() {
        return nodes.stream()
                .filter(node -> ask(node, Jedis::info).contains("role:master"))
                .toList();
    }

    public Map<String, String> contents() {
        return EveryType.contents(primaries().stream().map(this::connect));
    }

    /** Hands the shard of the last follower over to it, and then kills the old primary for good. */
    public void replaceAPrimary() {
        List<ServerProcess> before = primaries();
        ServerProcess heir =
                nodes.stream().filter(node -> !before.contains(node)).toList().getLast();
        ask(heir, Jedis::clusterFailover);
        Eventually.eventually()
                .until(() -> primaries().contains(heir) && primaries().size() == before.size());
        List<ServerProcess> after = primaries();
        ServerProcess deposed = before.stream()
                .filter(node -> !after.contains(node))
                .findFirst()
                .orElseThrow();
        deposed.kill();
        nodes.remove(deposed);
    }

    @Override
    public void close() {
        nodes.forEach(ServerProcess::close);
    }
}
