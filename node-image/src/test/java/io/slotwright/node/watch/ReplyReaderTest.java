package io.slotwright.node.watch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.slotwright.node.sentinel.Reply;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplyReaderTest {
    private final EmbeddedChannel channel = new EmbeddedChannel(new ReplyReader());

    @Test
    void readsAReplyThatArrivesByteByByte() {
        for (byte each : "*4\r\n:-1\r\n$4\r\na\r\nb\r\n$-1\r\n-NO way\r\n".getBytes(ISO_8859_1)) {
            channel.writeInbound(Unpooled.wrappedBuffer(new byte[] {each}));
        }
        assertThat(channel.inboundMessages())
                .containsExactly(new Reply.Items(List.of(
                        new Reply.Count(-1),
                        new Reply.Text("a\r\nb"),
                        new Reply.Nil(false),
                        new Reply.Failure("NO way"))));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "HTTP/1.1 400\r\n",
                "\n",
                "$x\r\n",
                "$999999999\r\n",
                "*999999999\r\n",
                "*1\r\n*1\r\n*1\r\n*1\r\n*1\r\n"
            })
    void refusesWhatNoServerWouldAnswer(String bytes) {
        assertThatThrownBy(() -> channel.writeInbound(Unpooled.copiedBuffer(bytes, ISO_8859_1)))
                .hasCauseInstanceOf(IOException.class);
    }
}
