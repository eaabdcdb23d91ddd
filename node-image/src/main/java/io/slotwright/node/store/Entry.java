package io.slotwright.node.store;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A reusable handle on one key's record. It is good until its table is tidied, which is when the command ends. Two
 * handles on one key agree: a handle whose record has moved finds it again.
 */
public final class Entry implements Cell {
    /** The expiry time of a key that has none. */
    public static final long NEVER = Long.MAX_VALUE;

    private static final int HANDLE_BYTES = 4;

    private final Slice key = new Slice();
    private @Nullable Table table;
    private byte[] page = Layout.NO_PAGE;
    private int record;
    private int address;

    Entry point(Table owner, int newAddress) {
        // The comparisons spare the collector's write barrier when the same table or page comes again.
        if (table != owner) {
            table = owner;
        }
        byte[] newPage = owner.arena.bytes(newAddress);
        if (page != newPage) {
            page = newPage;
        }
        address = newAddress;
        record = Layout.offset(newAddress);
        return this;
    }

    /** Lets go of the page, which may be large and deleted. */
    public void release() {
        page = Layout.NO_PAGE;
        key.clear();
    }

    public Table table() {
        return Objects.requireNonNull(table);
    }

    int address() {
        follow();
        return address;
    }

    /** A view that the next call of this method reuses. */
    public Slice key() {
        return key.wrap(page, Layout.keyOffset(page, record), Layout.keyLength(page, record));
    }

    /** False once the key is deleted. */
    public boolean exists() {
        return (flags() & Layout.DEAD) == 0;
    }

    private void follow() {
        if (Layout.isDead(page, record)) {
            table().find(key(), this);
        }
    }

    private int flags() {
        follow();
        return page[record];
    }

    @Override
    public ValueType type() {
        return ValueType.ofCode(flags() & Layout.TYPE_MASK);
    }

    @Override
    public boolean isPacked() {
        return (flags() & Layout.LARGE) == 0;
    }

    @Override
    public byte[] array() {
        follow();
        return page;
    }

    @Override
    public int offset() {
        follow();
        return valueOffset();
    }

    private int valueOffset() {
        return Layout.keyOffset(page, record) + Layout.keyLength(page, record);
    }

    @Override
    public int length() {
        follow();
        return LittleEndian.getInt(page, record + Layout.VALUE_LENGTH);
    }

    @Override
    public LargeValue object() {
        return table().largeValues.get(handle());
    }

    private int handle() {
        Check.that(!isPacked(), "only a large value has a handle");
        return LittleEndian.getInt(page, valueOffset());
    }

    /** Milliseconds since the epoch, or {@link #NEVER}. */
    public long expiresAtMs() {
        return (flags() & Layout.EXPIRES) == 0 ? NEVER : LittleEndian.getLong(page, record + Layout.HEADER_BYTES);
    }

    /** When the key or a part of its value expires next. */
    long nextExpiryMs() {
        return isPacked() ? expiresAtMs() : Math.min(expiresAtMs(), object().nextExpiryMs());
    }

    /** The 24 bits that eviction policies keep for a key; see {@link AccessClock}. */
    public int accessStamp() {
        follow();
        return LittleEndian.getInt(page, record) >>> 8;
    }

    public void setAccessStamp(int stamp) {
        int stamped = stamp << 8 | (flags() & 0xFF);
        // An unchanged stamp leaves the cache line clean.
        if (LittleEndian.getInt(page, record) != stamped) {
            LittleEndian.putInt(page, record, stamped);
        }
    }

    /** What the key is counted as against maxmemory. */
    public long memoryBytes() {
        long outside = isPacked() ? 0 : object().memoryBytes();
        return Layout.size(page, record) + KeyIndex.BYTES_PER_KEY + outside;
    }

    /** Must come before any change: a running snapshot that has not reached this key saves it now. Says if one did. */
    public boolean prepareChange() {
        if ((flags() & Layout.SNAPSHOT_MARK) == table().snapshotMark) {
            return false;
        }
        page[record] ^= Layout.SNAPSHOT_MARK;
        table().save(this);
        return true;
    }

    /** Must follow changes to a large value: counts its memory and notes its expiry again. */
    public void finishChange() {
        if ((flags() & (Layout.LARGE | Layout.DEAD)) == Layout.LARGE) {
            LargeValue value = table().largeValues.recount(handle());
            table().noteExpiry(address, value.nextExpiryMs());
        }
    }

    @Override
    public void resize(int newLength) {
        int length = length();
        reshape(expiresAtMs(), newLength, Math.min(length, newLength), newLength > length);
    }

    @Override
    public void setObject(LargeValue value) {
        dropObject();
        reshape(expiresAtMs(), HANDLE_BYTES, 0, false);
        LittleEndian.putInt(page, offset(), table().largeValues.add(value));
        page[record] |= Layout.LARGE;
        table().noteExpiry(address, value.nextExpiryMs());
    }

    @Override
    public void setBytes(byte[] source, int offset, int length) {
        reset(type(), length, expiresAtMs());
        System.arraycopy(source, offset, page, offset(), length);
    }

    public void setExpiry(long expiresAtMs) {
        reshape(expiresAtMs, length(), length(), false);
    }

    /** Makes this a packed value of the given type and length, whose bytes the caller fills in. */
    public void reset(ValueType type, int length, long expiresAtMs) {
        dropObject();
        reshape(expiresAtMs, length, 0, false);
        page[record] = (byte) ((page[record] & ~Layout.TYPE_MASK) | type.code);
    }

    void dropObject() {
        if (!isPacked()) {
            table().largeValues.remove(handle());
            page[record] &= ~Layout.LARGE;
        }
    }

    private void reshape(long expiresAtMs, int valueLength, int keptBytes, boolean growing) {
        Check.that((flags() & (Layout.SNAPSHOT_MARK | Layout.DEAD)) == table().snapshotMark, "a change is prepared");
        long oldExpiryMs = expiresAtMs();
        int needed = recordBytes(Layout.keyLength(page, record), valueLength, expiresAtMs);
        int size = Layout.size(page, record);
        if ((oldExpiryMs == NEVER) != (expiresAtMs == NEVER) || needed > size || needed < size / 2) {
            // A value that grows tends to grow again; spare room keeps appending linear.
            move(growing ? needed + valueLength / 4 : needed, expiresAtMs, keptBytes);
        }
        LittleEndian.putInt(page, record + Layout.VALUE_LENGTH, valueLength);
        if (oldExpiryMs != expiresAtMs) {
            table().countExpiry(oldExpiryMs, -1);
            writeExpiry(expiresAtMs);
        }
    }

    private void move(int size, long expiresAtMs, int keptBytes) {
        Table owner = table();
        Slice name = key();
        byte[] oldPage = page;
        int oldAddress = address;
        int header = (LittleEndian.getInt(page, record) & ~Layout.EXPIRES) | expiryBytes(expiresAtMs);
        point(owner, owner.arena.allocate(size));
        LittleEndian.putInt(page, record, header);
        LittleEndian.putInt(page, record + Layout.KEY_LENGTH, name.length());
        if (expiresAtMs != NEVER) {
            LittleEndian.putLong(page, record + Layout.HEADER_BYTES, expiresAtMs);
        }
        System.arraycopy(oldPage, name.offset(), page, Layout.keyOffset(page, record), name.length() + keptBytes);
        owner.repoint(name, oldAddress, address);
        owner.arena.retire(oldAddress);
        owner.noteExpiry(address, nextExpiryMs());
    }

    /** Fills in a freshly allocated record. */
    void initialize(Slice name, ValueType type, int valueLength, long expiresAtMs) {
        LittleEndian.putInt(page, record, type.code | expiryBytes(expiresAtMs) | table().snapshotMark);
        LittleEndian.putInt(page, record + Layout.KEY_LENGTH, name.length());
        LittleEndian.putInt(page, record + Layout.VALUE_LENGTH, valueLength);
        name.copyTo(page, Layout.keyOffset(page, record));
        writeExpiry(expiresAtMs);
    }

    private void writeExpiry(long expiresAtMs) {
        if (expiresAtMs != NEVER) {
            LittleEndian.putLong(page, record + Layout.HEADER_BYTES, expiresAtMs);
            table().countExpiry(expiresAtMs, 1);
            table().noteExpiry(address, expiresAtMs);
        }
    }

    static int recordBytes(int keyLength, int valueLength, long expiresAtMs) {
        return Layout.HEADER_BYTES + expiryBytes(expiresAtMs) + keyLength + valueLength;
    }

    private static int expiryBytes(long expiresAtMs) {
        return expiresAtMs == NEVER ? 0 : Layout.EXPIRES;
    }
}
