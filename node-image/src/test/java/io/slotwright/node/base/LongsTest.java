package io.slotwright.node.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class LongsTest {
    @Property(tries = 500, seed = "7")
    void writesWhatJavaWrites(@ForAll long bits, @ForAll @IntRange(max = 63) int shift) {
        assertWritten(bits >> shift);
    }

    @Example
    void writesTheNumbersAtWhichADigitOrABitIsAdded() {
        LongStream.concat(
                        LongStream.iterate(1, power -> power * 10).limit(19),
                        LongStream.iterate(1, power -> power * 2).limit(64))
                .flatMap(edge -> LongStream.of(edge - 1, edge, -edge, 1 - edge))
                .forEach(LongsTest::assertWritten);
    }

    private static void assertWritten(long value) {
        String expected = Long.toString(value);
        byte[] target = "#".repeat(expected.length() + 2).getBytes(ISO_8859_1);

        int end = Longs.write(value, target, 1);

        assertThat(new String(target, ISO_8859_1)).isEqualTo("#" + expected + "#");
        assertThat(end).isEqualTo(1 + expected.length());
        assertThat(Longs.width(value)).isEqualTo(expected.length());
    }
}
