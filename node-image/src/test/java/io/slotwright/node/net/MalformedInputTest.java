package io.slotwright.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.resp.RequestParser;
import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MalformedInputTest extends ServerPerTest {
    private static final List<String> FRAMES = List.of(
            "*3000000000\r\n",
            "*x\r\n",
            "*1\r\n$-5\r\n",
            "*1\r\n$600000000\r\n",
            "*1\r\n$abc\r\n",
            "*1\r\n+PING\r\n",
            "PING\r\n*2\r\n$3\r\nGET\r\nx\r\n",
            "SET \"a b\r\n",
            "SET \"a\"b c\r\n",
            "*0\r\n*-1\r\n\r\nQUIT\r\n");

    @Test
    void aBadFrameGetsRedissErrorAndAClosedLinkWhileOthersCarryOn() {
        client.must("SET", "kept", "yes");
        try (RealRedis redis = RealRedis.start(folder)) {
            for (String frame : FRAMES) {
                assertThat(answer(server.connect(), frame)).as(frame).isEqualTo(answer(redis.connect(), frame));
            }
        }
        assertThat(client.text("GET", "kept")).isEqualTo("yes");
    }

    @ParameterizedTest
    @CsvSource({"a, too big inline request", "*, too big mbulk count string"})
    void aLineWithoutEndIsRefused(String start, String error) {
        String frame = start + "1".repeat(RequestParser.MAX_LINE_BYTES + 1);

        assertThat(answer(server.connect(), frame)).isEqualTo("-ERR Protocol error: " + error + "\r\n");
    }

    @Test
    void anHttpRequestRunsNothing() {
        assertThat(answer(server.connect(), "POST / HTTP/1.1\r\nSET planted 1\r\n"))
                .isEmpty();
        assertThat(client.number("EXISTS", "planted")).isZero();
    }

    @Test
    void aClientsTextCannotForgeAReplyOrAListing() {
        assertThat(client.error("nope\r\n+OK", "x\r\n:1")).doesNotContain("\r", "\n");
        assertThat(client.error("CLIENT", "SETNAME", "a\nid=1")).contains("cannot contain spaces, newlines");
        assertThat(client.error("CLIENT", "SETINFO", "lib-name", "a b")).contains("cannot contain spaces, newlines");
        assertThat(client.text("PING")).isEqualTo("PONG");
    }

    private static String answer(Wire wire, String frame) {
        try (wire) {
            wire.sendRaw(frame);
            return wire.readUntilClosed();
        }
    }
}
