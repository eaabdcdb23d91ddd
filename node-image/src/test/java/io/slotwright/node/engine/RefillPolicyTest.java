package io.slotwright.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefillPolicyTest {
    private final RefillPolicy policy = new RefillPolicy();

    /** For each look at so many megabytes: E if the heap was emptied, k if its room is kept, and a dot otherwise. */
    @ParameterizedTest(name = "{0}")
    @CsvSource({
        "no refill comes,               500 0 0 0 0 0 0,                      .Ekkkk.",
        "a refill has breaks,           500 20 20 20 20 20 40 40 40 40 40 40, .Ekkkkkkkkk.",
        "it reaches the former size,    500 0 250 500 750,                    .Ek..",
        "a trickle is no refill,        500 0 5 10 15 20 25,                  .Ekkkk.",
        "growth after giving up,        500 0 0 0 0 0 0 100,                  .Ekkkk..",
        "little data or a part of it,   60 0 500 300,                         ...."
    })
    void keepsAnEmptiedHeapWhileItIsFilledAgain(String name, String megabytes, String expected) {
        assertThat(Stream.of(megabytes.split(" "))
                        .map(data -> policy.look(Long.parseLong(data) << 20) ? "E" : policy.isExpected() ? "k" : ".")
                        .collect(Collectors.joining()))
                .isEqualTo(expected);
    }
}
