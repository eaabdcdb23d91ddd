package io.slotwright.node.command.hash;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Servers;
import io.slotwright.node.testing.Wire;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The oracle of the differential test is older than these commands, so their answers are spelled out here. */
class FieldExpiryTest extends ServerPerTest {
    private static final long FUTURE_SECONDS = 9_000_000_000L;

    @BeforeEach
    void fill() {
        client.must("HSET", "h", "a", 1, "b", 2, "c", 3);
    }

    @Test
    void answersForEachField() {
        assertThat(client.list("HEXPIREAT", "h", FUTURE_SECONDS, "FIELDS", 2, "a", "none"))
                .containsExactly(1L, -2L);
        assertThat(client.list("HEXPIRETIME", "h", "FIELDS", 3, "a", "b", "none"))
                .containsExactly(FUTURE_SECONDS, -1L, -2L);
        assertThat(client.list("HPEXPIRETIME", "h", "FIELDS", 1, "a")).containsExactly(FUTURE_SECONDS * 1000);
        assertThat(client.list("HPERSIST", "h", "FIELDS", 3, "a", "b", "none")).containsExactly(1L, -1L, -2L);
        assertThat(client.list("HTTL", "missing", "FIELDS", 1, "a")).containsExactly(-2L);
        assertThat(client.list("HEXPIRE", "missing", 10, "FIELDS", 1, "a")).containsExactly(-2L);
    }

    @Test
    void countsFromNowAndRoundsSecondsUp() {
        client.must("HEXPIRE", "h", 10_000, "FIELDS", 1, "a");
        assertThat((Long) client.list("HTTL", "h", "FIELDS", 1, "a").getFirst()).isBetween(9_000L, 10_000L);
        assertThat((Long) client.list("HPTTL", "h", "FIELDS", 1, "a").getFirst())
                .isBetween(9_000_000L, 10_000_000L);
        client.must("HPEXPIREAT", "h", FUTURE_SECONDS * 1000 + 1, "FIELDS", 1, "a");
        assertThat(client.list("HEXPIRETIME", "h", "FIELDS", 1, "a")).containsExactly(FUTURE_SECONDS + 1);
    }

    @ParameterizedTest
    @CsvSource({"NX,1,0,1", "XX,1,1,0", "GT,1,1,0", "GT,-1,0,0", "LT,1,0,1", "LT,-1,1,1"})
    void honoursConditions(String condition, int shift, long withExpiry, long withoutExpiry) {
        client.must("HEXPIREAT", "h", FUTURE_SECONDS, "FIELDS", 1, "a");
        assertThat(client.list("HEXPIREAT", "h", FUTURE_SECONDS + shift, condition, "FIELDS", 2, "a", "b"))
                .containsExactly(withExpiry, withoutExpiry);
    }

    @Test
    void aPastTimeDeletesAndTheLastFieldTakesTheKey() {
        assertThat(client.list("HPEXPIRE", "h", 0, "FIELDS", 4, "a", "b", "c", "a"))
                .containsExactly(2L, 2L, 2L, -2L);
        assertThat(client.number("EXISTS", "h")).isZero();
    }

    @Test
    void settingClearsTheExpiryAndCountingKeepsIt() {
        client.must("HEXPIREAT", "h", FUTURE_SECONDS, "FIELDS", 3, "a", "b", "c");
        client.must("HSET", "h", "a", 5);
        client.must("HINCRBY", "h", "b", 1);
        client.must("HINCRBYFLOAT", "h", "c", 0.5);
        assertThat(client.list("HEXPIRETIME", "h", "FIELDS", 3, "a", "b", "c"))
                .containsExactly(-1L, FUTURE_SECONDS, FUTURE_SECONDS);
    }

    @Test
    void refusesMalformedCallsBeforeChangingAnything() {
        assertThat(client.error("HEXPIRE", "h", -1, "FIELDS", 1, "a")).contains("must be >= 0");
        assertThat(client.error("HEXPIREAT", "h", 1L << 48, "FIELDS", 1, "a")).contains("invalid expire time");
        assertThat(client.error("HEXPIRE", "h", 0, "FIELD", 1, "a")).contains("FIELDS is missing");
        assertThat(client.error("HEXPIRE", "h", 0, "NX", "FIELDS", 0)).contains("greater than 0");
        assertThat(client.error("HEXPIRE", "h", 0, "FIELDS", 2, "a")).contains("must match");
        assertThat(client.number("HLEN", "h")).isEqualTo(3);
    }

    @Test
    void anExpiredFieldIsHiddenBeforeItIsRemoved() {
        client.must("DEBUG", "SET-ACTIVE-EXPIRE", 0);
        client.must("HPEXPIRE", "h", 1, "FIELDS", 2, "a", "b");
        eventually().until(() -> client.number("HLEN", "h") == 1);

        assertThat(client.list("HGETALL", "h")).containsExactly("c", "3");
        assertThat(client.list("HMGET", "h", "a", "c")).containsExactly(null, "3");
        assertThat(client.list("HRANDFIELD", "h", -3)).containsExactly("c", "c", "c");
        assertThat(client.list("HSCAN", "h", 0)).containsExactly("0", List.of("c", "3"));
        assertThat(client.number("HINCRBY", "h", "a", 7)).isEqualTo(7);
        assertThat(client.list("HTTL", "h", "FIELDS", 2, "a", "b")).containsExactly(-1L, -2L);
    }

    @Test
    void fieldsThatNobodyReadsAreRemovedAndAnnounced() {
        client.must("CONFIG", "SET", "notify-keyspace-events", "Kgh");
        Wire subscriber = server.connect();
        subscriber.must("SUBSCRIBE", "__keyspace@0__:h");
        client.must("HPEXPIRE", "h", 1, "FIELDS", 3, "a", "b", "c");

        for (String event : List.of("hexpire", "hexpired", "del")) {
            assertThat(subscriber.read()).isEqualTo(List.of("message", "__keyspace@0__:h", event));
        }
        assertThat(client.number("DBSIZE")).isZero();
    }

    @Test
    void aFollowerGetsTheSameTimesAndRemovals() {
        try (Servers servers = new Servers(folder)) {
            Servers.Node primary = servers.start();
            Servers.Node follower = servers.start().follow(primary.port());
            List<Object> expire = new ArrayList<>(List.of("HPEXPIRE", "h", 1, "FIELDS", 2500));
            List<Object> set = new ArrayList<>(List.of("HSET", "h", "kept", 1));
            for (int i = 0; i < 2500; i++) {
                expire.add(i);
                set.addAll(List.of(i, i));
            }
            primary.must(set.toArray());
            primary.must("HEXPIRE", "h", 10_000, "FIELDS", 1, "kept");
            primary.must("HINCRBYFLOAT", "h", "kept", 0.5);
            primary.must(expire.toArray());
            eventually()
                    .until(() -> String.valueOf(follower.info("cmdstat_hdel")).startsWith("calls=3,"));

            assertThat(follower.must("HGETALL", "h")).isEqualTo(List.of("kept", "1.5"));
            assertThat(follower.must("HPEXPIRETIME", "h", "FIELDS", 1, "kept"))
                    .isEqualTo(primary.must("HPEXPIRETIME", "h", "FIELDS", 1, "kept"));
        }
    }
}
