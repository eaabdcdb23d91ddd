package io.slotwright.node.effect;

import io.slotwright.node.resp.RespWriter;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Effects as one run of RESP commands. It keeps whatever a cursor has yet to read, and a set number of the latest bytes
 * besides. A position counts bytes, starts above zero and never falls. Safe from any thread.
 */
public final class CommandLog {
    private static final byte[] MULTI = RespWriter.encodeCommand("MULTI");
    private static final byte[] EXEC = RespWriter.encodeCommand("EXEC");
    private static final int UNKNOWN_DATABASE = -1;

    private final int target;
    private final Chunks chunks = new Chunks();
    private final List<Cursor> cursors = new ArrayList<>();
    private final RespWriter select = new RespWriter(2);
    private long retainedBytes;
    private long forgottenBefore = chunks.end();
    private int database = UNKNOWN_DATABASE;

    /** Takes the effects that go to this target of {@link Effects}. */
    CommandLog(int target) {
        this.target = target;
    }

    /** Returns the position behind them. */
    synchronized long append(Effects effects) {
        int count = 0;
        for (int effect = 0; effect < effects.count(); effect++) {
            if (effects.goesTo(effect, target) && count++ == 0) {
                select(effects.database(effect));
            }
        }
        if (count > 1) {
            chunks.put(MULTI, 0, MULTI.length);
        }
        for (int effect = 0; effect < effects.count(); effect++) {
            if (effects.goesTo(effect, target)) {
                select(effects.database(effect));
                chunks.put(effects.array(), effects.start(effect), effects.end(effect) - effects.start(effect));
            }
        }
        if (count > 1) {
            chunks.put(EXEC, 0, EXEC.length);
        }
        return settle();
    }

    private void select(int wanted) {
        if (wanted != database && wanted != Effects.ANY_DATABASE) {
            database = wanted;
            select.sink().setLength(0);
            select.array(2);
            select.bulk("SELECT");
            select.bulk(wanted);
            chunks.put(select.sink().array(), 0, select.sink().length());
        }
    }

    /** Appends whole commands as they are, after which that database is selected. */
    public synchronized void relay(byte[] bytes, int offset, int length, int selected) {
        chunks.put(bytes, offset, length);
        database = selected;
        settle();
    }

    /** Appends a command that changes no data. The condition is tested in one step with it. */
    public synchronized boolean appendIf(BooleanSupplier condition, byte[] command) {
        boolean wanted = condition.getAsBoolean();
        if (wanted) {
            relay(command, 0, command.length, database);
        }
        return wanted;
    }

    private long settle() {
        if (chunks.takeGrown()) {
            release();
        }
        return chunks.end();
    }

    private void release() {
        long needed = start();
        for (int i = 0; i < cursors.size(); i++) {
            needed = Math.min(needed, cursors.get(i).position);
        }
        chunks.releaseBefore(needed);
    }

    public synchronized long end() {
        return chunks.end();
    }

    /** The earliest position at which a cursor can be opened. */
    public synchronized long start() {
        return Math.max(forgottenBefore, chunks.end() - retainedBytes);
    }

    public synchronized void retain(long bytes) {
        forgottenBefore = start();
        retainedBytes = bytes;
        release();
    }

    /** The database that a reader at the end has selected. */
    public synchronized int database() {
        return Math.max(0, database);
    }

    /** For a reader who starts here: the next effect names its database. */
    public synchronized void repeatDatabase() {
        database = UNKNOWN_DATABASE;
    }

    /** What came before is no longer the past of the data. */
    synchronized void forget(int selected) {
        forgottenBefore = chunks.end();
        database = selected;
        release();
    }

    /** Null if the position is not between {@link #start} and {@link #end}. */
    public synchronized @Nullable Cursor cursorAt(long position) {
        if (position < start() || position > chunks.end()) {
            return null;
        }
        Cursor cursor = new Cursor(position);
        cursors.add(cursor);
        return cursor;
    }

    public synchronized Cursor cursorAtEnd() {
        return Objects.requireNonNull(cursorAt(chunks.end()));
    }

    /** One reader's place. Once closed it has nothing more to read. */
    public final class Cursor implements AutoCloseable {
        private long position;
        private boolean closed;

        private Cursor(long position) {
            this.position = position;
        }

        public long position() {
            synchronized (CommandLog.this) {
                return position;
            }
        }

        public long unreadBytes() {
            synchronized (CommandLog.this) {
                return closed ? 0 : chunks.end() - position;
            }
        }

        /** Copies as much as there is and fits, without moving on. Returns how much that was. */
        public int peek(ByteBuffer into) {
            synchronized (CommandLog.this) {
                int count = (int) Math.min(unreadBytes(), into.remaining());
                chunks.copy(position, count, into);
                return count;
            }
        }

        public void advance(int bytes) {
            synchronized (CommandLog.this) {
                position += bytes;
                release();
            }
        }

        @Override
        public void close() {
            synchronized (CommandLog.this) {
                closed = true;
                cursors.remove(this);
                release();
            }
        }
    }
}
