package io.slotwright.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.Eventually;
import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SplitRequestTest extends ServerPerTest {

    /** Each piece ends within a request, and the reply to the one before shows that the piece has been read. */
    @ParameterizedTest
    @ValueSource(ints = {20, 10_000, 300_000})
    void aPipelineMayBeCutAnywhere(int maxValueBytes) {
        Random random = new Random(maxValueBytes);
        String unsent = Wire.encode("ECHO", "first");
        String expected = "first";
        for (int turn = 0; turn < 100; turn++) {
            String value = turn + "v".repeat(random.nextInt(maxValueBytes)) + turn;
            String request = Wire.encode("ECHO", value);
            int cut = random.nextInt(request.length());

            client.sendRaw(unsent + request.substring(0, cut));

            assertThat(client.read()).isEqualTo(expected);
            unsent = request.substring(cut);
            expected = value;
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 10_000})
    void whatArrivesInPiecesBehindABlockedCommandRunsAfterIt(int valueBytes) {
        Wire other = server.connect();
        String value = "v".repeat(valueBytes);
        String request = Wire.encode("ECHO", value);
        client.sendRaw(Wire.encode("BLPOP", "list", 0) + request + request.substring(0, 7));
        Eventually.eventually().until(() -> other.info("blocked_clients").equals("1"));

        client.sendRaw(request.substring(7) + request);
        other.must("RPUSH", "list", "element");

        assertThat(client.read()).isEqualTo(List.of("list", "element"));
        assertThat(List.of(client.read(), client.read(), client.read())).containsOnly(value);
    }
}
