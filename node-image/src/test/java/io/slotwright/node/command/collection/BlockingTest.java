package io.slotwright.node.command.collection;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlockingTest extends ServerPerTest {
    private int blocked;

    private Wire block(String command) {
        Wire waiter = server.connect();
        waiter.send((Object[]) command.split(" "));
        awaitInfo("blocked_clients", ++blocked);
        return waiter;
    }

    private void run(String command) {
        client.must((Object[]) command.split(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            BLPOP other k 0                   | RPUSH k a b   | [k, a]
            BRPOP k 0                         | RPUSH k a b   | [k, b]
            BLMPOP 0 2 other k RIGHT COUNT 5  | RPUSH k a b   | [k, [b, a]]
            BLMOVE k to LEFT LEFT 0           | RPUSH k a b   | a
            BRPOPLPUSH k to 0                 | RPUSH k a b   | b
            BZPOPMIN k 0                      | ZADD k 1 a 2 b | [k, a, 1]
            BZPOPMAX k 0                      | ZADD k 1 a 2 b | [k, b, 2]
            BZMPOP 0 1 k MIN COUNT 2          | ZADD k 1 a 2 b | [k, [[a, 1], [b, 2]]]
            XREAD BLOCK 0 STREAMS other k $ $ | XADD k 1-1 f v | [[k, [[1-1, [f, v]]]]]
            """)
    void isServedByAWrite(String command, String write, String reply) {
        Wire waiter = block(command);
        run(write);
        assertThat(waiter.read()).hasToString(reply);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"BLPOP k 0.01", "BLMOVE k to LEFT LEFT 0.01", "BZMPOP 0.01 1 k MIN", "XREAD BLOCK 10 STREAMS k $"
            })
    void timesOut(String command) {
        assertThat(client.call((Object[]) command.split(" "))).isNull();
    }

    @Test
    void theLongestWaiterIsServedFirst() {
        List<Wire> waiters = Stream.generate(() -> block("BLPOP k 0")).limit(5).toList();
        run("RPUSH k 0 1 2 3 4");
        for (int i = 0; i < waiters.size(); i++) {
            assertThat(waiters.get(i).read()).isEqualTo(List.of("k", "" + i));
        }
    }

    @Test
    void aMoveServesTheNextWaiter() {
        Wire last = block("BLPOP third 0");
        block("BLMOVE second third LEFT LEFT 0");
        block("BLMOVE first second LEFT LEFT 0");
        run("RPUSH first baton");
        assertThat(last.read()).isEqualTo(List.of("third", "baton"));
    }

    @Test
    void aWaiterSeesOnlyTheEndOfATransactionAndOnlyItsType() {
        Wire waiter = block("BLPOP k 0");
        List.of("MULTI", "RPUSH k gone", "DEL k", "SET k text", "EXEC", "DEL k", "RPUSH k kept")
                .forEach(this::run);
        assertThat(waiter.read()).isEqualTo(List.of("k", "kept"));
    }

    @Test
    void eachEntryGoesToOneConsumerOfAGroup() {
        run("XGROUP CREATE s g $ MKSTREAM");
        Wire ann = block("XREADGROUP GROUP g ann BLOCK 0 STREAMS s >");
        Wire bob = block("XREADGROUP GROUP g bob BLOCK 0 STREAMS s >");
        run("XADD s 1-1 f v");
        assertThat(ann.read()).hasToString("[[s, [[1-1, [f, v]]]]]");
        run("XADD s 1-2 f v");
        assertThat(bob.read()).hasToString("[[s, [[1-2, [f, v]]]]]");
        assertThat(client.list("XPENDING", "s", "g")).hasToString("[2, 1-1, 1-2, [[ann, 1], [bob, 1]]]");
    }

    @ParameterizedTest
    @CsvSource({"DEL s,NOGROUP", "FLUSHALL,NOGROUP", "XGROUP DESTROY s g,NOGROUP", "SET s text,WRONGTYPE"})
    void aGroupsReaderIsToldWhenTheGroupIsGone(String removal, String code) {
        run("XGROUP CREATE s g $ MKSTREAM");
        Wire reader = block("XREADGROUP GROUP g ann BLOCK 0 STREAMS s >");
        run(removal);
        assertThat(((Wire.Failure) reader.read()).text()).startsWith(code);
    }
}
