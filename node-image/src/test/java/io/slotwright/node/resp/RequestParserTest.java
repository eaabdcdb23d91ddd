package io.slotwright.node.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.slotwright.node.testing.Wire;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class RequestParserTest {
    @Property(tries = 300, seed = "7")
    void requestsSurviveAnyCutIntoPieces(@ForAll long seed) {
        Random random = new Random(seed);
        List<List<String>> sent = Stream.generate(() -> words(random))
                .limit(1 + random.nextInt(5))
                .toList();
        byte[] input = sent.stream()
                .map(words -> Wire.encode(words.toArray()))
                .collect(Collectors.joining())
                .getBytes(ISO_8859_1);

        RequestParser parser = new RequestParser();
        Args args = new Args();
        List<List<String>> received = new ArrayList<>();
        for (int at = 0, end = 0; at < input.length; ) {
            int next = parser.parse(input, at, end, args);
            if (next == RequestParser.INCOMPLETE) {
                assertThat(end).isLessThan(input.length);
                end = Math.min(input.length, end + 1 + random.nextInt(9));
            } else {
                received.add(
                        IntStream.range(0, args.count()).mapToObj(args::text).toList());
                at = next;
            }
        }

        assertThat(received).isEqualTo(sent);
    }

    private static List<String> words(Random random) {
        return Stream.generate(() -> random.ints(random.nextInt(random.nextBoolean() ? 12 : 120), 0, 8)
                        .mapToObj(index -> "\r\n$*1a\0\u00ff".substring(index, index + 1))
                        .collect(Collectors.joining()))
                .limit(1 + random.nextInt(6))
                .toList();
    }

    @Example
    void aHeaderThatClaimsMuchAllocatesLittle() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        byte[] input = "*2000000000\r\n$500000000\r\nab".getBytes(ISO_8859_1);
        RequestParser parser = new RequestParser();
        Args args = new Args();

        long before = threads.getCurrentThreadAllocatedBytes();
        int next = parser.parse(input, 0, input.length, args);

        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(1 << 20);
        assertThat(next).isEqualTo(RequestParser.INCOMPLETE);
    }
}
