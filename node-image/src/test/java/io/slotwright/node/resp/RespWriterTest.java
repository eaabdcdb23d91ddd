package io.slotwright.node.resp;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Slice;
import org.junit.jupiter.api.Test;

class RespWriterTest {
    @Test
    void everySmallNumberAndLengthIsWrittenWithNothingAfterIt() {
        for (int number = -1100; number <= 1100; number++) {
            String text = "x".repeat(Math.abs(number));
            RespWriter writer = new RespWriter(2);

            int mark = writer.begin();
            writer.integer(number);
            writer.bulk(text);
            writer.endArray(mark, text.length());

            assertThat(Slice.of(writer.sink().toBytes()).text())
                    .isEqualTo(
                            "*" + text.length() + "\r\n:" + number + "\r\n$" + text.length() + "\r\n" + text + "\r\n");
        }
    }
}
