package io.slotwright.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefillPolicyTest {
    private final RefillPolicy policy = new RefillPolicy();

    private long flushes;

    /** An f marks a look that follows a flush. */
    private String look(String megabytes) {
        flushes += megabytes.startsWith("f") ? 1 : 0;
        boolean emptied = policy.look(Long.parseLong(megabytes.replace("f", "")) << 20, flushes);
        return emptied ? "E" : policy.isExpected() ? "k" : ".";
    }

    /** For each look at so many megabytes: E if the heap was emptied, k if its room is kept, and a dot otherwise. */
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "no refill comes,               500 f0 0 0 0 0 0,                      .Ekkkk.",
        "a refill has breaks,           500 f20 20 20 20 20 40 40 40 40 40 40, .Ekkkkkkkkk.",
        "it reaches the former size,    500 f0 250 500 750,                    .Ek..",
        "a trickle is no refill,        500 f0 5 10 15 20 25,                  .Ekkkk.",
        "growth after giving up,        500 f0 0 0 0 0 0 100,                  .Ekkkk..",
        "little data or a part of it,   60 f0 500 f300,                        ....",
        "keys are deleted,              f500 0 100,                            ..."
    })
    void keepsAFlushedHeapWhileItIsFilledAgain(String name, String megabytes, String expected) {
        assertThat(Stream.of(megabytes.split(" ")).map(this::look).collect(Collectors.joining()))
                .isEqualTo(expected);
    }
}
