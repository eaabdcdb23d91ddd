package io.slotwright.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import io.slotwright.node.testing.Wire.Failure;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Requests of a pipeline that share a lock and a lookup are still separate commands. */
class RepeatedRequestTest extends ServerPerTest {

    private List<Object> pipeline(String... lines) {
        client.sendRaw(Stream.of(lines)
                .map(line -> Wire.encode((Object[]) line.split(" ")))
                .collect(Collectors.joining()));
        return Stream.generate(client::read).limit(lines.length).toList();
    }

    @Test
    void aBlockedClientIsServedBeforeTheNextPush() {
        Wire waiting = server.connect();
        waiting.send("BLPOP", "queue", 0);
        awaitInfo("blocked_clients", 1);

        assertThat(pipeline("LPUSH queue a", "LPUSH queue b", "LPUSH queue c")).containsExactly(1L, 1L, 2L);
        assertThat(waiting.read()).isEqualTo(List.of("queue", "a"));
    }

    /** A string that grows takes a quarter of its size as spare room. */
    @Test
    void theOneThatPassesTheMemoryLimitIsTheLast() {
        client.must("SETRANGE", "zeros", 3_999_999, "x");
        client.must("COPY", "zeros", "text");
        client.must("CONFIG", "SET", "maxmemory", Long.parseLong(client.info("used_memory")) + 500_000);

        assertThat(pipeline("APPEND text " + "a".repeat(100), "APPEND text b"))
                .containsExactly(4_000_100L, new Failure("OOM command not allowed when used memory > 'maxmemory'."));
    }

    /** Only then do the limits on a client's output count them. */
    @Test
    void largeRepliesLeaveOneByOne() {
        client.must("SETRANGE", "large", Dispatcher.GATHERED_REPLY_BYTES, "x");
        client.must("CONFIG", "RESETSTAT");

        pipeline(Collections.nCopies(20, "GET large").toArray(String[]::new));

        assertThat(Long.parseLong(client.info("total_writes_processed"))).isGreaterThanOrEqualTo(20);
    }

    @Test
    void eachIsCountedAndShownToAMonitor() {
        Wire monitor = server.connect();
        monitor.must("MONITOR");

        List<Object> replies = pipeline("INCRBY n 1", "INCRBY n x", "INCRBY n 2", "INCRBY n", "INCRBY n 3");

        assertThat(replies.getLast()).isEqualTo(6L);
        for (String amount : List.of("1", "x", "2", "3")) {
            assertThat((String) monitor.read()).endsWith("\"INCRBY\" \"n\" \"" + amount + "\"");
        }
        assertThat(client.info("cmdstat_incrby")).startsWith("calls=4,").endsWith("rejected_calls=1,failed_calls=1");
    }

    @Test
    void aKeyThatHasExpiredOrMovedIsNotFoundAgain() {
        client.must("MSET", "gone", "1", "moved", "1");

        assertThat(pipeline("PEXPIREAT gone 99999999999999", "PEXPIREAT gone 1", "PEXPIREAT gone 99999999999999"))
                .containsExactly(1L, 1L, 0L);
        assertThat(pipeline("MOVE moved 1", "MOVE moved 1", "MOVE moved 2")).containsExactly(1L, 0L, 0L);
    }
}
