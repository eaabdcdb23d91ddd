package io.slotwright.node.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.Eventually;
import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackedStoreTest extends ServerPerTest {
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void valuesOfEverySizeSurviveGrowthShrinkageAndCompaction(long seed) {
        Random random = new Random(seed);
        Map<String, String> model = new HashMap<>();
        for (int round = 0; round < 40; round++) {
            // Rounds that mostly delete leave pages sparse.
            int deletes = round % 8 < 5 ? 1 : 12;
            pipeline(Stream.generate(() -> change(random, model, deletes))
                    .limit(500)
                    .toList());
        }

        assertThat(scan(() -> {})).isEqualTo(model.keySet());
        model.forEach((key, value) -> assertThat(client.text("GET", key)).isEqualTo(value));
    }

    private static String change(Random random, Map<String, String> model, int deletes) {
        String key = "{" + random.nextInt(3) + "}" + random.nextInt(1000);
        int length = random.nextInt(1 << random.nextInt(random.nextInt(200) == 0 ? 19 : 11));
        String value = Character.toString('a' + random.nextInt(26)).repeat(length);
        switch (random.nextInt(4 + deletes)) {
            case 0, 1 -> model.put(key, value);
            case 2 -> {
                model.merge(key, value, String::concat);
                return Wire.encode("APPEND", key, value);
            }
            case 3 -> {
                return random.nextBoolean() ? Wire.encode("EXPIRE", key, 100_000) : Wire.encode("PERSIST", key);
            }
            default -> {
                model.remove(key);
                return Wire.encode("DEL", key);
            }
        }
        return Wire.encode("SET", key, value);
    }

    @Test
    void scanFindsEveryLastingKeyWhileTheIndexGrowsAndShrinks() {
        fill("{a}lasting", 2000, "SET", "1");
        AtomicInteger step = new AtomicInteger();

        Set<String> seen = scan(() -> {
            int now = step.getAndIncrement();
            if (now < 4) {
                fill("{a}passing" + now + ":", 3000, "SET", "1");
            } else if (now < 8) {
                fill("{a}passing" + (now - 4) + ":", 3000, "DEL");
            }
        });

        assertThat(seen.stream().filter(key -> key.contains("lasting"))).hasSize(2000);
    }

    @Test
    void expiredKeysGoWithoutBeingAskedFor() {
        fill("short", 3000, "SET", "1", "PX", 1);
        fill("long", 10, "SET", "1", "EX", 100_000);

        awaitInfo("expired_keys", 3000);

        assertThat(client.number("DBSIZE")).isEqualTo(10);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "allkeys-lru",
                "allkeys-lfu",
                "allkeys-random",
                "volatile-lru",
                "volatile-lfu",
                "volatile-random",
                "volatile-ttl"
            })
    void evictionHoldsMemoryToTheLimit(String policy) {
        long limit = 4 << 20;
        client.must("CONFIG", "SET", "maxmemory", limit, "maxmemory-policy", policy);
        fill("persistent", 100, "SET", "1");

        fill("cached", 3000, "SET", "x".repeat(4000), "EX", 100_000);

        Eventually.eventually().until(() -> Long.parseLong(client.info("used_memory")) <= limit);
        assertThat(client.number("DBSIZE")).isBetween(300L, 1200L);
        if (policy.startsWith("volatile")) {
            assertThat(client.list("KEYS", "persistent*")).hasSize(100);
        }
    }

    @Test
    void withoutEvictionWritesAreRefusedUntilThereIsRoom() {
        fill("key", 1000, "SET", "x".repeat(4000));
        client.must("CONFIG", "SET", "maxmemory", "2mb");

        assertThat(client.error("SET", "more", "1")).startsWith("OOM");
        assertThat(client.number("DBSIZE")).isEqualTo(1000);

        fill("key", 1000, "DEL");
        assertThat(client.text("SET", "more", "1")).isEqualTo("OK");
    }

    private void fill(String prefix, int count, String command, Object... rest) {
        pipeline(IntStream.range(0, count)
                .mapToObj(index -> Wire.encode(Stream.concat(Stream.of(command, prefix + index), Stream.of(rest))
                        .toArray()))
                .toList());
    }

    private void pipeline(List<String> requests) {
        client.sendRaw(String.join("", requests));
        requests.forEach(request -> assertThat(client.read()).isNotInstanceOf(Wire.Failure.class));
    }

    private Set<String> scan(Runnable betweenSteps) {
        Set<String> keys = new HashSet<>();
        Object cursor = "0";
        do {
            List<Object> step = client.list("SCAN", cursor, "COUNT", 100);
            cursor = step.getFirst();
            ((List<?>) step.getLast()).forEach(key -> keys.add((String) key));
            betweenSteps.run();
        } while (!cursor.equals("0"));
        return keys;
    }
}
