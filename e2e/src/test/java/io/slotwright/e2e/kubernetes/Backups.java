package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.e2e.harness.EveryType;
import io.slotwright.e2e.harness.S3Server;
import io.slotwright.e2e.harness.StockClients;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import redis.clients.jedis.JedisCluster;
import redis.clients.jedis.UnifiedJedis;

/** What the tests of backup, restore and import share. */
record Backups(Sandbox sandbox) {
    /** Where the private Kubernetes's pods reach a server that a test starts. */
    static final String TEST_HOST = System.getenv().getOrDefault("E2E_TEST_HOST", "10.200.0.1");

    S3Server startStorage(Path folder) throws IOException {
        S3Server s3 = new S3Server(folder, TEST_HOST);
        sandbox.atEnd(s3);
        sandbox.kubectl.putSecret("s3", S3Server.CREDENTIALS);
        return s3;
    }

    static String storage(S3Server s3) {
        return "storage: {s3: {bucket: %s, endpoint: '%s', secretName: s3}}".formatted(S3Server.BUCKET, s3.endpoint());
    }

    void create(String name, String spec) {
        sandbox.kubectl.apply("apiVersion: slotwright.io/v1\nkind: RedisBackup\nmetadata: {name: %s}\nspec: {%s}\n"
                .formatted(name, spec));
    }

    JsonNode status(String name) {
        return sandbox.kubectl.get("redisbackup", name).path("status");
    }

    JsonNode awaitEnd(String name) {
        JsonNode status = patiently()
                .until(() -> status(name), now -> now.path("phase").asText().matches("Completed|Failed"));
        System.out.println(name + ": " + status);
        return status;
    }

    static Map<String, String> contents(Cache cache) {
        return EveryType.contents(cache.nodes().stream()
                .filter(pod -> cache.info(pod, "role").equals("master"))
                .map(cache::connect));
    }

    @SuppressWarnings("deprecation") // It is the class that applications use.
    UnifiedJedis clusterClient(Cache cache) {
        UnifiedJedis client = new JedisCluster(
                Set.of(cache.address()),
                cache.clientConfig(StockClients.PATIENT).build(),
                30,
                Duration.ofSeconds(100));
        sandbox.atEnd(client);
        return client;
    }
}
