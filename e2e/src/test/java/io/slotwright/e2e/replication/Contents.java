package io.slotwright.e2e.replication;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.ServerProcess;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.params.XPendingParams;

/** All that a server holds, in a form that is the same for every server that holds the same. */
public final class Contents {
    /** Keys that expire sooner than this may be gone from one server and not yet from the other. */
    private static final long LASTING_MS = 3_600_000;

    private Contents() {}

    public static Map<String, Object> of(ServerProcess server) {
        Map<String, Object> contents = new TreeMap<>();
        try (Jedis client = server.connect()) {
            for (int database = 0; database < 2; database++) {
                client.select(database);
                for (String key : client.keys("*")) {
                    long expiry = client.pexpireTime(key);
                    if (expiry == -1 || expiry > System.currentTimeMillis() + LASTING_MS) {
                        contents.put(database + " " + key, List.of(expiry, valueOf(client, key)));
                    }
                }
            }
        }
        return contents;
    }

    private static Object valueOf(Jedis client, String key) {
        return switch (client.type(key)) {
            case "string" -> HexFormat.of().formatHex(client.get(key.getBytes(UTF_8)));
            case "list" -> client.lrange(key, 0, -1);
            case "hash" -> client.hgetAll(key);
            case "set" -> client.smembers(key);
            case "zset" -> client.zrangeWithScores(key, 0, -1);
            default -> List.of(client.xrange(key, "-", "+").toString(), groupsOf(client, key));
        };
    }

    private static List<String> groupsOf(Jedis client, String key) {
        List<String> lines = new ArrayList<>();
        client.xinfoGroups(key).forEach(group -> {
            lines.add(group.getName() + " " + group.getLastDeliveredId());
            client.xpending(
                            key,
                            group.getName(),
                            XPendingParams.xPendingParams().count(100_000))
                    .forEach(entry ->
                            lines.add(entry.getID() + " " + entry.getConsumerName() + " " + entry.getDeliveredTimes()));
        });
        return lines;
    }

    /** Waits until the follower has applied all that the primary has written, and compares the two. */
    public static void assertCopied(ServerProcess primary, ServerProcess follower) {
        Eventually.eventually().untilAsserted(() -> {
            assertThat(follower.info("master_link_status")).isEqualTo("up");
            assertThat(follower.info("master_replid")).isEqualTo(primary.info("master_replid"));
            assertThat(follower.info("master_repl_offset")).isEqualTo(primary.info("master_repl_offset"));
        });
        assertThat(of(follower)).isNotEmpty().containsExactlyEntriesOf(of(primary));
    }
}
