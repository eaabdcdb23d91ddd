package io.slotwright.node.pubsub;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TrackingTest extends ServerPerTest {
    private Wire cache;

    @BeforeEach
    void connectCache() {
        cache = server.connect();
        cache.must("HELLO", 3);
    }

    @Test
    void aKeyThatWasReadIsInvalidatedOnce() {
        cache.must("CLIENT", "TRACKING", "ON");
        cache.must("GET", "key");

        client.must("SET", "key", "1");
        client.must("SET", "key", "2");

        assertThat(pushes()).containsExactly(List.of("key"));
    }

    @Test
    void aBlockedCommandIsAnsweredBeforeItsOwnInvalidation() {
        cache.must("CLIENT", "TRACKING", "ON");
        cache.must("LLEN", "to");
        cache.send("BLMOVE", "from", "to", "LEFT", "LEFT", 0);
        awaitInfo("blocked_clients", 1);

        client.must("RPUSH", "from", "moved");

        assertThat(cache.read()).isEqualTo("moved");
        assertThat(pushes()).containsExactly(List.of("to"));
    }

    @Test
    void optInTracksOnlyTheCommandAfterCachingYes() {
        cache.must("CLIENT", "TRACKING", "ON", "OPTIN");
        cache.must("CLIENT", "CACHING", "YES");
        cache.must("GET", "wanted");
        cache.must("GET", "unwanted");

        client.must("MSET", "wanted", 1, "unwanted", 1);

        assertThat(pushes()).containsExactly(List.of("wanted"));
    }

    @Test
    void broadcastSendsACommandsKeysTogetherAndSparesTheWriter() {
        cache.must("CLIENT", "TRACKING", "ON", "BCAST", "PREFIX", "a:", "NOLOOP");

        cache.must("SET", "a:own", 1);
        client.must("MSET", "a:1", 1, "b:1", 1, "a:2", 1);

        assertThat(pushes()).containsExactly(List.of("a:1", "a:2"));
        assertThat(cache.call("CLIENT", "TRACKINGINFO"))
                .isEqualTo(Map.of("flags", Set.of("on", "bcast", "noloop"), "redirect", 0L, "prefixes", List.of("a:")));
    }

    @Test
    void aFullTableInvalidatesWhatItForgets() {
        cache.must("CLIENT", "TRACKING", "ON");
        cache.must("MGET", "a", "b", "c");

        client.must("CONFIG", "SET", "tracking-table-max-keys", 1);

        assertThat(pushes()).hasSize(2);
        assertThat(client.info("tracking_total_keys")).isEqualTo("1");
    }

    @Test
    void anEvictionIsToldBeforeTheReplyOfTheCommandThatCausedIt() {
        cache.must("CLIENT", "TRACKING", "ON");
        cache.must("SET", "cached", 1, "EX", 10_000);
        cache.must("GET", "cached");
        cache.must("CONFIG", "SET", "maxmemory-policy", "volatile-random", "maxmemory", "1mb");

        cache.must("SETBIT", "large", 16_000_000, 0);

        assertThat(pushes()).containsExactly(List.of("cached"));
    }

    @Test
    void aRedirectReachesAResp2SubscriberAndAFlushInvalidatesEverything() {
        Wire listener = server.connect();
        long id = listener.number("CLIENT", "ID");
        listener.must("SUBSCRIBE", "__redis__:invalidate");
        client.must("CLIENT", "TRACKING", "ON", "REDIRECT", id);

        client.must("FLUSHALL");

        assertThat(listener.read()).isEqualTo(Arrays.asList("message", "__redis__:invalidate", null));
        assertThat(client.number("CLIENT", "GETREDIR")).isEqualTo(id);
    }

    /** Whatever was queued for the client comes before the reply to its next command. */
    private List<Object> pushes() {
        List<Object> keys = new ArrayList<>();
        for (Object next = cache.call("PING"); next instanceof Wire.Push push; next = cache.read()) {
            keys.add(push.items().getLast());
        }
        return keys;
    }
}
