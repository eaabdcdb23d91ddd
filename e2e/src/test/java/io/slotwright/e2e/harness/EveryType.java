package io.slotwright.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.params.SetParams;
import redis.clients.jedis.params.XReadGroupParams;

/** Data of every type, small and large, and a way to tell whether two sets of servers hold the same. */
public final class EveryType {
    public static final String LIBRARY =
            "#!lua name=sums\nredis.register_function('twice', function(keys, args) return 2 * args[1] end)";

    private static final String FAR_AWAY = "4102444800000";

    private EveryType() {}

    /** Writes 10 keys for each group, and the function library. The client may be one for a cluster. */
    public static void fill(UnifiedJedis jedis, int groups) {
        jedis.functionLoadReplace(LIBRARY);
        for (int group = 0; group < groups; group++) {
            int size = group % 10 == 0 ? 600 : 3;
            String[] items = IntStream.range(0, size).mapToObj(i -> "item" + i).toArray(String[]::new);
            jedis.set("string:" + group, "é\r\n".repeat(size));
            jedis.set("expiring:" + group, "" + group, SetParams.setParams().pxAt(Long.parseLong(FAR_AWAY) + group));
            jedis.rpush("list:" + group, items);
            jedis.sadd("set:" + group, items);
            jedis.hset("hash:" + group, Stream.of(items).collect(Collectors.toMap(item -> item, item -> "of " + item)));
            jedis.pexpireAt("hash:" + group, Long.parseLong(FAR_AWAY));
            jedis.zadd(
                    "zset:" + group,
                    Stream.of(items).collect(Collectors.toMap(item -> item, item -> item.hashCode() / 8.0)));
            jedis.pfadd("sketch:" + group, items);
            jedis.setbit("bits:" + group, size * 100L, true);
            jedis.geoadd("places:" + group, 2.35, 48.85, "Paris");
            fillStream(jedis, "stream:" + group);
        }
    }

    private static void fillStream(UnifiedJedis jedis, String key) {
        for (int i = 1; i <= 3; i++) {
            jedis.xadd(key, new StreamEntryID(i, 0), Map.of("n", "" + i));
        }
        jedis.xgroupCreate(key, "readers", new StreamEntryID(0, 0), false);
        jedis.xreadGroup(
                "readers",
                "ann",
                XReadGroupParams.xReadGroupParams().count(2),
                Map.of(key, StreamEntryID.XREADGROUP_UNDELIVERED_ENTRY));
    }

    /** Each key of these primaries with its type, expiry and value. It fails if a key is on two, and closes them. */
    public static Map<String, String> contents(Stream<Jedis> primaries) {
        Map<String, String> contents = new TreeMap<>();
        primaries.forEach(primary -> {
            try (primary) {
                for (String key : primary.keys("*")) {
                    assertThat(contents.put(key, describe(primary, key)))
                            .as("another copy of " + key)
                            .isNull();
                }
            }
        });
        return contents;
    }

    private static String describe(Jedis jedis, String key) {
        String type = jedis.type(key);
        Object value = switch (type) {
            case "string" -> HexFormat.of().formatHex(jedis.get(key.getBytes(UTF_8)));
            case "list" -> jedis.lrange(key, 0, -1);
            case "set" -> new TreeSet<>(jedis.smembers(key));
            case "hash" -> new TreeMap<>(jedis.hgetAll(key));
            case "zset" -> jedis.zrangeWithScores(key, 0, -1);
            case "stream" ->
                List.of(
                        jedis.xrange(key, "-", "+"),
                        jedis.xpending(key, "readers").getConsumerMessageCount());
            default -> throw new AssertionError(key + " has the type " + type);
        };
        return type + " " + jedis.pexpireTime(key) + " " + value;
    }

    /** Names only the keys that differ, since the maps are long. */
    public static void assertSame(Map<String, String> actual, Map<String, String> expected) {
        assertThat(expected).isNotEmpty();
        assertThat(Stream.concat(actual.keySet().stream(), expected.keySet().stream())
                        .distinct()
                        .filter(key -> !Objects.equals(actual.get(key), expected.get(key)))
                        .limit(10)
                        .map(key -> "%s is %.200s, not %.200s".formatted(key, actual.get(key), expected.get(key))))
                .isEmpty();
    }

    public static void assertHasFunction(Jedis jedis) {
        assertThat(jedis.fcall("twice", List.of(), List.of("21"))).isEqualTo(42L);
    }
}
