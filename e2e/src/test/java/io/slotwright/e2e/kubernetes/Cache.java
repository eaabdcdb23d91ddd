package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Protocol;
import redis.clients.jedis.Response;
import redis.clients.jedis.util.JedisClusterCRC16;

/** One RedisCluster under test, as its user sees it. */
final class Cache {
    static final int SEEDED_KEYS = 20_000;

    final Kubectl kubectl;
    final String name;
    private final List<AutoCloseable> toClose;
    private UnaryOperator<DefaultJedisClientConfig.Builder> clientSetup = UnaryOperator.identity();
    private String password;

    Cache(Kubectl kubectl, String name, List<AutoCloseable> toClose) {
        this.kubectl = kubectl;
        this.name = name;
        this.toClose = toClose;
    }

    /** The spec is the inside of a YAML flow map, such as {@code replicas: 3, followersPerShard: 1}. */
    static String manifest(String name, String spec) {
        return "apiVersion: slotwright.io/v1\nkind: RedisCluster\nmetadata: {name: %s}\nspec: {%s}\n"
                .formatted(name, spec);
    }

    Cache apply(String spec) {
        kubectl.apply(manifest(name, spec));
        return this;
    }

    /** Merges these fields into the spec. */
    Cache patch(String spec) {
        kubectl.run("patch", "rdc", name, "--type=merge", "-p", "spec: {" + spec + "}");
        return this;
    }

    Cache scale(int shards) {
        kubectl.run("scale", "rdc", name, "--replicas=" + shards);
        return this;
    }

    JsonNode status() {
        return kubectl.get("rdc", name).path("status");
    }

    JsonNode condition(String type) {
        return status().path("conditions")
                .valueStream()
                .filter(each -> each.path("type").asText().equals(type))
                .findFirst()
                .orElseGet(Kubectl.JSON::createObjectNode);
    }

    /** By kubectl wait, so it also shows that Ready speaks only for the current generation. */
    Cache awaitReady() {
        kubectl.run("wait", "--for=condition=Ready", "rdc/" + name, "--timeout=" + Kubectl.PATIENCE.toSeconds() + "s");
        return this;
    }

    /** Waits until pods and nodes themselves show that the spec is met. After a fault, status may still be the old one. */
    Cache awaitHealed() {
        Kubectl.throughFailures().untilAsserted(() -> {
            assertThat(pods())
                    .allMatch(Pod::ready)
                    .noneMatch(pod -> pod.json().path("metadata").has("deletionTimestamp"));
            JsonNode resource = kubectl.get("rdc", name);
            assertThat(resource.at("/status/state").asText()).isEqualTo("Ready");
            assertThat(resource.at("/status/observedGeneration")).isEqualTo(resource.at("/metadata/generation"));
            int shards = resource.at("/spec/replicas").asInt();
            assertThat(nodes())
                    .hasSize(
                            shards * (1 + resource.at("/spec/followersPerShard").asInt()));
            if (resource.at("/spec/mode").asText().equals("Cluster")) {
                assertBalanced(shards);
            }
        });
        return this;
    }

    /** Waits until the condition is true for this reason, and returns its message. */
    String awaitCondition(String type, String reason) {
        return patiently()
                .until(
                        () -> condition(type),
                        found -> found.path("status").asText().equals("True")
                                && found.path("reason").asText().equals(reason))
                .path("message")
                .asText();
    }

    List<Pod> pods() {
        return kubectl.list("pods", "-l", "slotwright.io/cluster=" + name).stream()
                .map(Pod::new)
                .toList();
    }

    /** The pods that hold data. */
    List<Pod> nodes() {
        return pods().stream().filter(pod -> !pod.sentinel()).toList();
    }

    Pod pod(String podName) {
        return new Pod(kubectl.get("pod", podName));
    }

    /** By the node's own word, so it holds with the operator down. */
    Pod primary(int shard) {
        return member(shard, "master");
    }

    Pod follower(int shard) {
        return member(shard, "slave");
    }

    private Pod member(int shard, String role) {
        return nodes().stream()
                .filter(pod -> pod.label("slotwright.io/shard").equals("" + shard))
                .filter(pod -> role.equals(info(pod, "role")))
                .findFirst()
                .orElseThrow(() -> new AssertionError("shard " + shard + " has no " + role));
    }

    /** Each pod's identity and count of restarts, to show that none was disturbed. */
    List<String> incarnations() {
        return pods().stream()
                .map(pod -> pod.name() + " " + pod.uid() + " " + pod.restarts())
                .toList();
    }

    /** The password that the connection Secret had when it was first asked for. */
    String password() {
        if (password == null) {
            password = kubectl.secret(name + "-connection", "password");
        }
        return password;
    }

    void usePassword(String newPassword) {
        password = newPassword;
    }

    /** Applies to every Jedis client from now on. */
    void setUpClients(UnaryOperator<DefaultJedisClientConfig.Builder> setup) {
        clientSetup = setup;
    }

    DefaultJedisClientConfig.Builder clientConfig(Duration timeout) {
        return clientSetup.apply(StockClients.config(password(), timeout));
    }

    /** The cluster's Service. */
    HostAndPort address() {
        return service(name, 6379);
    }

    /** By address, since only a private Kubernetes lends its DNS to the tests. It waits for kube-proxy. */
    HostAndPort service(String service, int port) {
        String ip = kubectl.get("service", service).at("/spec/clusterIP").asText();
        Kubectl.throughFailures().until(() -> {
            try (Socket socket = new Socket()) {
                socket.connect(new InetSocketAddress(ip, port), 2000);
                return true;
            }
        });
        return new HostAndPort(ip, port);
    }

    Jedis connect(Pod pod) {
        return new Jedis(
                new HostAndPort(pod.ip(), pod.sentinel() ? 26379 : 6379),
                clientConfig(StockClients.PATIENT).build());
    }

    <T> T ask(Pod pod, Function<Jedis, T> question) {
        try (Jedis jedis = connect(pod)) {
            return question.apply(jedis);
        }
    }

    /** One field of INFO, or the empty string. */
    String info(Pod pod, String field) {
        return ask(pod, jedis -> jedis.info("everything"))
                .lines()
                .filter(line -> line.startsWith(field + ":"))
                .map(line -> line.substring(field.length() + 1))
                .findFirst()
                .orElse("");
    }

    String option(Pod pod, String option) {
        return ask(pod, jedis -> jedis.configGet(option)).get(option);
    }

    /** Closed when the test ends. */
    CheckedWriter write(CheckedWriter.Client client) {
        CheckedWriter writer = new CheckedWriter(client);
        toClose.add(writer);
        return writer;
    }

    CheckedWriter jedisWriter() {
        return jedisWriter(StockClients.PATIENT);
    }

    CheckedWriter jedisWriter(Duration timeout) {
        return write(StockClients.jedisCluster(address(), clientConfig(timeout).build()));
    }

    CheckedWriter lettuceWriter() {
        return lettuceWriter(StockClients.PATIENT);
    }

    /** While Lettuce waits to connect to a pod that is gone, it does not refresh its map of the slots. */
    CheckedWriter lettuceWriter(Duration connectTimeout) {
        return write(StockClients.lettuceCluster(address(), password(), connectTimeout));
    }

    /** Writes keys whose values can be checked later, and waits until the followers have them. */
    Cache seed() {
        forSeededKeys((jedis, keys) -> {
            try (Pipeline pipeline = jedis.pipelined()) {
                keys.forEach(key -> pipeline.set(key, checksum(key)));
            }
            int followers = (int) jedis.info("replication")
                    .lines()
                    .filter(line -> line.matches("slave\\d+:.*"))
                    .count();
            assertThat(jedis.waitReplicas(followers, 50_000)).isEqualTo(followers);
        });
        return assertSeeded();
    }

    Cache assertSeeded() {
        assertThat(seededKeysLeft()).as("seeded keys with the right value").isEqualTo(SEEDED_KEYS);
        return this;
    }

    long seededKeysLeft() {
        List<String> right = new ArrayList<>();
        forSeededKeys((jedis, keys) -> {
            Map<String, Response<String>> values = new HashMap<>();
            try (Pipeline pipeline = jedis.pipelined()) {
                keys.forEach(key -> values.put(key, pipeline.get(key)));
            }
            keys.stream()
                    .filter(key -> checksum(key).equals(values.get(key).get()))
                    .forEach(right::add);
        });
        return right.size();
    }

    private void forSeededKeys(BiConsumer<Jedis, List<String>> action) {
        for (Pod pod : nodes()) {
            if (info(pod, "role").equals("master")) {
                BitSet slots = slots(pod);
                try (Jedis jedis = connect(pod)) {
                    action.accept(
                            jedis,
                            IntStream.range(0, SEEDED_KEYS)
                                    .mapToObj(i -> "seed:" + i)
                                    .filter(key -> slots.get(JedisClusterCRC16.getSlot(key)))
                                    .toList());
                }
            }
        }
    }

    private static String checksum(String key) {
        return Integer.toHexString(key.hashCode());
    }

    /** The slots that a primary says it serves; all of them outside cluster mode. */
    private BitSet slots(Pod pod) {
        BitSet slots = new BitSet();
        if (!info(pod, "cluster_enabled").equals("1")) {
            slots.set(0, Protocol.CLUSTER_HASHSLOTS);
            return slots;
        }
        Stream.of(myself(pod).split(" "))
                .skip(8)
                .filter(word -> !word.startsWith("["))
                .forEach(range -> {
                    String[] ends = range.split("-", 2);
                    slots.set(Integer.parseInt(ends[0]), Integer.parseInt(ends[ends.length - 1]) + 1);
                });
        return slots;
    }

    /** A node's own line of CLUSTER NODES. */
    String myself(Pod pod) {
        return ask(pod, Jedis::clusterNodes)
                .lines()
                .filter(line -> line.contains("myself"))
                .findFirst()
                .orElseThrow();
    }

    /** Every node knows exactly the members, no slot is half moved, and the shards are even within one slot. */
    void assertBalanced(int shards) {
        List<Pod> nodes = nodes();
        List<Integer> shares = new ArrayList<>();
        BitSet covered = new BitSet();
        for (Pod pod : nodes) {
            assertThat(ask(pod, Jedis::clusterNodes).lines())
                    .as("what %s knows", pod)
                    .hasSameSizeAs(nodes)
                    .noneMatch(line -> line.contains("fail") || line.contains("[") || line.contains("handshake"));
            if (info(pod, "role").equals("master")) {
                BitSet slots = slots(pod);
                shares.add(slots.cardinality());
                covered.or(slots);
            } else {
                assertThat(info(pod, "master_link_status"))
                        .as("the link of %s", pod)
                        .isEqualTo("up");
            }
        }
        int even = Protocol.CLUSTER_HASHSLOTS / shards;
        assertThat(shares).hasSize(shards).allMatch(share -> share == even || share == even + 1);
        assertThat(covered.cardinality()).isEqualTo(Protocol.CLUSTER_HASHSLOTS);
    }

    /** The messages of the events about this cluster. */
    List<String> events() {
        return kubectl
                .list("events", "--field-selector", "involvedObject.kind=RedisCluster,involvedObject.name=" + name)
                .stream()
                .map(event -> event.path("message").asText())
                .toList();
    }
}
