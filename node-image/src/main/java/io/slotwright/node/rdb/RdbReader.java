package io.slotwright.node.rdb;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Streams through an RDB of Redis up to 7.4 (version 12) or Valkey 9, holding one large key or a few small ones. */
public final class RdbReader {
    private static final int MAGIC_BYTES = 9;
    private static final int QUOTED_KEY_BYTES = 128;
    private static final Pattern MAGIC = Pattern.compile("REDIS(\\d{4})|VALKEY(\\d{3})");

    private final RdbInput input;
    private final RdbVisitor visitor;
    private final ValueReader values;
    private final KeyRecord record = new KeyRecord();
    private final ByteSink keyRoom = new ByteSink(QUOTED_KEY_BYTES);
    private final ComingKeys coming = new ComingKeys();
    private @Nullable Slice activity;
    private int version;
    /** How far the input had gone past a key when the visitor refused it. */
    private long bytesPastRefusal;

    private RdbReader(RdbInput input, RdbVisitor visitor) {
        this.input = input;
        this.visitor = visitor;
        values = new ValueReader(input, record.value);
    }

    /**
     * Reads one whole RDB, and leaves the input just behind it.
     *
     * @throws RdbException with the offset, and the key if there is one, for damage and for data that we cannot hold
     */
    public static void read(RdbInput input, RdbVisitor visitor) throws IOException {
        RdbReader reader = new RdbReader(input, visitor);
        try {
            reader.readAll();
        } catch (RdbException refused) {
            long offset = input.offset() - reader.bytesPastRefusal;
            throw new RdbException(refused.getMessage() + " (at offset " + offset + ")");
        }
    }

    /** Whether the first bytes of a file are those of an RDB. */
    public static boolean isRdb(byte[] start) {
        return MAGIC.matcher(Slice.of(start).text(MAGIC_BYTES)).matches();
    }

    private void readAll() throws IOException {
        Matcher magic =
                MAGIC.matcher(input.readBytes(MAGIC_BYTES, keyRoom, record.key).text());
        RdbException.require(magic.matches(), "this is no RDB: it does not start with REDIS or VALKEY");
        boolean valkey = magic.group(1) == null;
        version = Integer.parseInt(magic.group(valkey ? 2 : 1));
        if (!Format.isReadable(version) || valkey != (version == Format.VALKEY_9_VERSION)) {
            throw new RdbException("RDB version " + version + " is not supported; 1 to 12 and Valkey's 80 are");
        }
        for (int code = input.readByte(); code != Format.END; code = input.readByte()) {
            if (code < Format.SLOT_IMPORT) {
                readKey(code);
            } else {
                readOperation(code);
            }
        }
        handOverComing();
        if (version >= Format.FIRST_CHECKSUM_VERSION) {
            long computed = input.checksum();
            long stored = input.readLong();
            RdbException.require(stored == 0 || stored == computed, "the checksum does not match");
        }
    }

    private void readOperation(int code) throws IOException {
        switch (code) {
            case Format.EXPIRY_MS -> record.expiresAtMs = input.readLong();
            case Format.EXPIRY_SECONDS -> record.expiresAtMs = Integer.toUnsignedLong(input.readInt()) * 1000;
            case Format.IDLE -> record.idleSeconds = input.readLength();
            case Format.FREQUENCY -> record.frequency = input.readByte();
            case Format.SELECT_DATABASE -> record.database = input.readCount();
            case Format.RESIZE_DATABASE -> skipSizeHints(2);
            case Format.SLOT_INFO -> skipSizeHints(3);
            case Format.AUX -> readAux();
            case Format.FUNCTION -> {
                handOverComing();
                visitor.library(input.readString());
            }
            case Format.MODULE_AUX -> throw ValueReader.moduleData(input);
            case Format.FUNCTION_PRERELEASE ->
                throw new RdbException("functions saved by a release candidate of Redis 7.0 are not supported");
            default -> throw new RdbException("an unfinished Valkey slot import is not supported");
        }
    }

    private void readAux() throws IOException {
        String name = input.readString().text();
        Slice value = input.readString();
        if (name.equals(ConsumerActivity.AUX_NAME)) {
            activity = value;
        } else {
            handOverComing();
            visitor.aux(name, value.text());
        }
    }

    private void skipSizeHints(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            input.readLength();
        }
    }

    private void readKey(int type) throws IOException {
        input.readString(keyRoom, record.key);
        if (readValue(type)) {
            boolean held = visitor.looksAhead() && coming.hold(record, input.offset());
            if (!held || coming.isFull()) {
                handOverComing();
            }
            if (!held) {
                handOver(record, input.offset());
            }
        }
        record.clearAttributes();
        activity = null;
    }

    /** Returns whether the visitor gets it. */
    private boolean readValue(int type) throws IOException {
        try {
            // Old versions of Redis could save an empty collection; there is nothing in it to keep.
            boolean kept = values.read(type, version) && visitor.wants(record.database, record.key);
            if (kept && activity != null) {
                ConsumerActivity.apply(activity, record.value);
            }
            return kept;
        } catch (RdbException refused) {
            throw naming(record, refused);
        }
    }

    private void handOverComing() throws IOException {
        List<KeyRecord> records = coming.take();
        if (records.isEmpty()) {
            return;
        }
        visitor.expect(records);
        try {
            for (int i = 0; i < records.size(); i++) {
                handOver(records.get(i), coming.endOffset(i));
            }
        } finally {
            visitor.endBatch();
        }
    }

    private void handOver(KeyRecord key, long endOffset) throws IOException {
        try {
            visitor.key(key);
        } catch (RdbException refused) {
            bytesPastRefusal = input.offset() - endOffset;
            throw naming(key, refused);
        }
    }

    private static RdbException naming(KeyRecord key, RdbException refused) {
        return new RdbException("key " + Words.quote(key.key.text(QUOTED_KEY_BYTES)) + ": " + refused.getMessage());
    }
}
