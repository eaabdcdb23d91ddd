package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.hash.Hashes;
import io.slotwright.node.type.list.Lists;
import io.slotwright.node.type.set.Sets;
import io.slotwright.node.type.stream.StreamLog;
import io.slotwright.node.type.zset.SortedSets;

/** Encodes values in the plainest form that Redis 7.0 reads; Redis packs the small ones itself as it loads them. */
final class ValueWriter {
    private final RdbOutput output;
    private final Slice view = new Slice();

    ValueWriter(RdbOutput output) {
        this.output = output;
    }

    int typeOf(Cell value) {
        return switch (value.type()) {
            case STRING -> Format.STRING;
            case LIST -> Format.LIST;
            case SET -> Format.SET;
            case ZSET -> Format.ZSET;
            case HASH -> Hashes.nextExpiryMs(value) == Hashes.NEVER ? Format.HASH : Format.HASH_EXPIRING;
            case STREAM -> Format.STREAM_2;
        };
    }

    /** The type is the one that {@link #typeOf} gave. */
    void write(int type, Cell value) {
        switch (value.type()) {
            case STRING -> output.writeString(value.view(view));
            case LIST -> {
                output.writeLength(Lists.size(value));
                Lists.forEach(value, output::writeString);
            }
            case SET -> {
                output.writeLength(Sets.size(value));
                Sets.forEach(value, output::writeString);
            }
            case ZSET -> writeSortedSet(value);
            case HASH -> writeHash(value, type == Format.HASH_EXPIRING);
            case STREAM -> new StreamWriter(output, StreamLog.of(value)).write();
        }
    }

    private void writeSortedSet(Cell set) {
        int size = SortedSets.size(set);
        output.writeLength(size);
        // Redis builds its skip list fastest from the top down; a packed set is best appended to.
        SortedSets.range(set, 0, size, !set.isPacked(), (member, score) -> {
            output.writeString(member);
            output.writeLong(Double.doubleToRawLongBits(score));
        });
    }

    private void writeHash(Cell hash, boolean expiring) {
        long earliestMs = Hashes.nextExpiryMs(hash);
        if (expiring) {
            output.writeLong(earliestMs);
        }
        output.writeLength(Hashes.size(hash));
        Hashes.forEach(hash, (field, value) -> {
            if (expiring) {
                long expiresAtMs = Hashes.expiresAtMs(hash, field);
                output.writeLength(expiresAtMs == Hashes.NEVER ? 0 : expiresAtMs - earliestMs + 1);
            }
            output.writeString(field);
            output.writeString(value);
        });
    }
}
