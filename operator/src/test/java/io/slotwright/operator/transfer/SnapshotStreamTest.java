package io.slotwright.operator.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SnapshotStreamTest {
    private static final String MARK = "0123456789".repeat(4);
    private static final String SNAPSHOT = "x".repeat(100_000) + MARK.substring(0, 39) + "y0";

    private static PushbackInputStream link(String bytes, int perRead) {
        InputStream slow = new ByteArrayInputStream(bytes.getBytes(UTF_8)) {
            @Override
            public synchronized int read(byte[] into, int offset, int length) {
                return super.read(into, offset, Math.min(length, perRead));
            }
        };
        return new PushbackInputStream(slow, SnapshotStream.BUFFER_BYTES);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 39, 41, 4096, 1 << 20})
    void endsAtItsMarkOrLengthAndLeavesWhatFollows(int perRead) throws IOException {
        PushbackInputStream marked = link(SNAPSHOT + MARK + "stream", perRead);
        assertThat(SnapshotStream.endingWith(marked, MARK.getBytes(UTF_8)).readAllBytes())
                .isEqualTo(SNAPSHOT.getBytes(UTF_8));
        assertThat(marked.readAllBytes()).asString().isEqualTo("stream");

        PushbackInputStream counted = link(SNAPSHOT + "stream", perRead);
        assertThat(SnapshotStream.ofLength(counted, SNAPSHOT.length()).readAllBytes())
                .isEqualTo(SNAPSHOT.getBytes(UTF_8));
        assertThat(counted.readAllBytes()).asString().isEqualTo("stream");
    }

    @Test
    void aConnectionThatEndsEarlyIsAnErrorAndNotAShortSnapshot() {
        assertThatThrownBy(() -> SnapshotStream.endingWith(link(SNAPSHOT, 4096), MARK.getBytes(UTF_8))
                        .readAllBytes())
                .isInstanceOf(EOFException.class);
        assertThatThrownBy(() -> SnapshotStream.ofLength(link("short", 4096), 6).readAllBytes())
                .isInstanceOf(EOFException.class);
    }
}
