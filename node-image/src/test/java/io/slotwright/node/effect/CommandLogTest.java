package io.slotwright.node.effect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.resp.Args;
import io.slotwright.node.testing.Wire;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CommandLogTest {
    private final CommandLog log = new CommandLog(Effects.TO_FOLLOWERS);
    private final Effects effects = new Effects();

    private static String read(CommandLog.Cursor cursor, int maxBytes) {
        ByteBuffer bytes = ByteBuffer.allocate(maxBytes);
        int count = cursor.peek(bytes);
        cursor.advance(count);
        return new String(bytes.array(), 0, count, ISO_8859_1);
    }

    @Test
    void wrapsSeveralEffectsAndLeavesOutThoseForOthers() {
        CommandLog.Cursor cursor = log.cursorAtEnd();
        effects.begin(1, Effects.TO_ALL).command(Args.of("DEL", "a"));
        effects.begin(5, Effects.TO_AOF).command(Args.of("DEL", "b"));
        log.append(effects);
        effects.begin(2, Effects.TO_FOLLOWERS).command(Args.of("DEL", "c"));
        log.append(effects);

        assertThat(read(cursor, 1000))
                .isEqualTo(Wire.encode("SELECT", 1)
                        + Wire.encode("DEL", "a")
                        + Wire.encode("MULTI")
                        + Wire.encode("DEL", "a")
                        + Wire.encode("SELECT", 2)
                        + Wire.encode("DEL", "c")
                        + Wire.encode("EXEC"));
    }

    @Test
    void everyCursorReadsEveryByteWhileChunksAreReused() {
        Random random = new Random(1);
        log.retain(100_000);
        long origin = log.end();
        StringBuilder written = new StringBuilder();
        List<CommandLog.Cursor> cursors = new ArrayList<>();
        for (int step = 0; step < 300; step++) {
            byte[] bytes = new byte[random.nextInt(step % 10 == 0 ? 300_000 : 5000)];
            random.nextBytes(bytes);
            log.relay(bytes, 0, bytes.length, 0);
            written.append(new String(bytes, ISO_8859_1));
            assertThat(log.cursorAt(log.start() - 1)).isNull();
            if (step % 20 == 0) {
                cursors.add(log.cursorAt(log.start()));
            }
            CommandLog.Cursor cursor = cursors.get(random.nextInt(cursors.size()));
            int from = (int) (cursor.position() - origin);
            String got = read(cursor, random.nextInt(500_000));
            assertThat(written.substring(from, from + got.length()).equals(got))
                    .as("step %d", step)
                    .isTrue();
        }
    }

    @Test
    void appendingAllocatesNothingOnceTheBacklogIsFull() {
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        log.retain(1 << 20);
        effects.begin(0, Effects.TO_ALL).command(Args.of("SET", "key", "x".repeat(64)));
        IntStream.range(0, 20_000).forEach(i -> log.append(effects));

        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 200_000; i++) {
            log.append(effects);
        }

        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(200_000);
    }
}
