package io.slotwright.node.command.collection;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.ServerPerTest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the differential test cannot compare: random choices, cursors, and ids taken from the clock. */
class ChanceAndCursorTest extends ServerPerTest {
    private void fill(String add, int from, int to) {
        List<Object> words = new ArrayList<>(List.of(add, "k"));
        for (int i = from; i < to; i++) {
            words.addAll(add.equals("SADD") ? List.of(i) : List.of(i, i));
        }
        client.must(words.toArray());
    }

    private static List<String> numbers(int from, int to) {
        return IntStream.range(from, to).mapToObj(Integer::toString).toList();
    }

    @ParameterizedTest
    @CsvSource({
        "SADD,SRANDMEMBER,10",
        "SADD,SRANDMEMBER,600",
        "HSET,HRANDFIELD,10",
        "HSET,HRANDFIELD,600",
        "ZADD,ZRANDMEMBER,10",
        "ZADD,ZRANDMEMBER,600"
    })
    void picksAreDistinctUnlessRepeatsAreAskedFor(String add, String pick, int size) {
        fill(add, 0, size);
        assertThat(client.list(pick, "k", size - 1))
                .hasSize(size - 1)
                .doesNotHaveDuplicates()
                .isSubsetOf(numbers(0, size));
        // The chance of missing an element is below 10^-18.
        assertThat(new HashSet<>(client.list(pick, "k", -50 * size))).isEqualTo(Set.copyOf(numbers(0, size)));
        assertThat(client.error(pick, "k", -Long.MAX_VALUE)).isEqualTo("ERR value is out of range");
    }

    @Test
    void poppingTakesEachMemberOnce() {
        fill("SADD", 0, 3000);
        List<Object> popped = client.list("SPOP", "k", 2500);
        popped.add(client.text("SPOP", "k"));
        popped.addAll(client.list("SPOP", "k", 2500));
        assertThat(popped).hasSize(3000);
        assertThat(new HashSet<>(popped)).isEqualTo(Set.copyOf(numbers(0, 3000)));
        assertThat(client.number("EXISTS", "k")).isZero();
    }

    @ParameterizedTest
    @CsvSource({"SADD,SREM,SSCAN", "HSET,HDEL,HSCAN", "ZADD,ZREM,ZSCAN"})
    void aScanMeetsEveryElementThatStaysWhileOthersComeAndGo(String add, String remove, String scan) {
        fill(add, 0, 2000);
        Set<Object> seen = new HashSet<>();
        Object cursor = "0";
        int page = 0;
        do {
            List<Object> reply = client.list(scan, "k", cursor, "COUNT", 20);
            cursor = reply.getFirst();
            seen.addAll((List<?>) reply.getLast());
            client.must(remove, "k", page * 3, page * 3 + 1, page * 3 + 2);
            fill(add, 5000 + page, 5001 + page);
            page++;
        } while (!cursor.equals("0"));
        assertThat(page).isEqualTo(100);
        assertThat(seen.containsAll(numbers(300, 2000))).isTrue();
    }

    @Test
    void automaticStreamIdsFollowTheClockButNeverGoBack() {
        String id = client.text("XADD", "s", "*", "f", "v");
        assertThat(Long.parseLong(id.replace("-0", ""))).isGreaterThan(1_700_000_000_000L);
        client.must("XADD", "s", "9000000000000-18446744073709551615", "f", "v");
        assertThat(client.text("XADD", "s", "*", "f", "v")).isEqualTo("9000000000001-0");
        client.must("XSETID", "s", "18446744073709551615-18446744073709551615");
        assertThat(client.error("XADD", "s", "*", "f", "v")).contains("exhausted");
    }
}
