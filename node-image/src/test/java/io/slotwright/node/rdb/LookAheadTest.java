package io.slotwright.node.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A visitor that looks ahead gets just what one that does not would get. */
class LookAheadTest {
    private static final int KEYS = 300;

    private static final class Recorder implements RdbVisitor {
        final List<Object> events = new ArrayList<>();
        final boolean looksAhead;
        final int refused;
        int keys;
        int openBatches;
        int largestBatch;

        Recorder(boolean looksAhead, int refused) {
            this.looksAhead = looksAhead;
            this.refused = refused;
        }

        @Override
        public boolean looksAhead() {
            return looksAhead;
        }

        @Override
        public void expect(List<KeyRecord> records) {
            openBatches++;
            largestBatch = Math.max(largestBatch, records.size());
        }

        @Override
        public void endBatch() {
            openBatches--;
        }

        @Override
        public void key(KeyRecord record) throws IOException {
            RdbException.require(keys++ != refused, "it is unwelcome");
            events.add(List.of(
                    record.database(),
                    record.key().text(),
                    Contents.of(record.value(), Slice::text),
                    record.expiresAtMs(),
                    record.idleSeconds(),
                    record.frequency()));
        }

        @Override
        public void aux(String name, String value) {
            events.add(name);
        }

        @Override
        public void library(Slice source) {
            events.add(source.text());
        }
    }

    private final Random random = new Random(1);
    private final byte[] rdb = mixedRdb();

    private byte[] mixedRdb() {
        ByteSink sink = new ByteSink(0);
        sink.put(Slice.of("REDIS0011"));
        RdbOutput output = new RdbOutput(sink, () -> {});
        for (int key = 0; key < KEYS; key++) {
            maybeWriteOperation(output, key);
            int elements = random.nextInt(4) > 0 ? 0 : random.nextInt(20) > 0 ? 3 : 2000;
            output.writeByte(elements == 0 ? Format.STRING : Format.LIST);
            output.writeString(text(key, 300));
            if (elements > 0) {
                output.writeLength(elements);
            }
            for (int element = 0; element < Math.max(1, elements); element++) {
                output.writeString(text(element + key, 2000));
            }
        }
        output.writeByte(Format.END);
        output.writeLong(Crc64.update(0, sink.array(), 0, sink.length()));
        return sink.toBytes();
    }

    private Slice text(int number, int rareLength) {
        return Slice.of("x".repeat(random.nextInt(100) == 0 ? rareLength : random.nextInt(20)) + number);
    }

    private void maybeWriteOperation(RdbOutput output, int number) {
        int choice = random.nextInt(100);
        if (choice == 0) {
            output.writeByte(Format.AUX);
            output.writeString(Slice.of("field" + number));
            output.writeString(Slice.of("value"));
        } else if (choice == 1) {
            output.writeByte(Format.FUNCTION);
            output.writeString(Slice.of("library" + number));
        } else if (choice < 20) {
            output.writeByte(Format.EXPIRY_MS);
            output.writeLong(number);
        } else if (choice < 50) {
            output.writeByte(List.of(Format.SELECT_DATABASE, Format.IDLE, Format.FREQUENCY)
                    .get(choice % 3));
            output.writeLength(number % 16);
        }
    }

    private Throwable readInto(Recorder recorder) {
        return catchThrowable(() -> RdbReader.read(new RdbInput(rdb, 0, rdb.length), recorder));
    }

    @Test
    void everythingComesOnceAndInOrder() {
        Recorder plain = new Recorder(false, -1);
        Recorder ahead = new Recorder(true, -1);

        assertThat(readInto(plain)).isNull();
        assertThat(readInto(ahead)).isNull();

        assertThat(ahead.events).hasSizeGreaterThan(KEYS).isEqualTo(plain.events);
        assertThat(ahead.largestBatch).isEqualTo(32);
        assertThat(plain.largestBatch).isZero();
    }

    @Test
    void aRefusalNamesItsOwnKeyAndOffsetAndEndsTheBatch() {
        for (int refused = 0; refused < KEYS; refused += 7) {
            Recorder ahead = new Recorder(true, refused);

            assertThat(readInto(ahead))
                    .hasMessageContaining("it is unwelcome (at offset")
                    .hasMessage(readInto(new Recorder(false, refused)).getMessage());
            assertThat(ahead.openBatches).isZero();
        }
    }
}
