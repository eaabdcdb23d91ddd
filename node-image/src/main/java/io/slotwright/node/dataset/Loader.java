package io.slotwright.node.dataset;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Setting;
import io.slotwright.node.effect.History;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Libraries;
import io.slotwright.node.rdb.KeyRecord;
import io.slotwright.node.rdb.RdbException;
import io.slotwright.node.rdb.RdbVisitor;
import io.slotwright.node.store.AccessClock;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.Prefetcher;
import io.slotwright.node.store.Store;
import io.slotwright.node.store.Table;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Puts an RDB's keys straight into the store, locking for a few keys at a time. Nothing is logged or announced. */
public final class Loader implements RdbVisitor {
    /** Marks the snapshot of a clean stop. */
    public static final String AUX_STOP = "slotwright-stop";

    /** Microseconds to wait after each key, as in Redis, to try out what a slow load does to probes and clients. */
    static final String DELAY_OPTION = "key-load-delay";

    static final String AUX_ID = "repl-id";
    static final String AUX_OFFSET = "repl-offset";
    static final String AUX_DATABASE = "repl-stream-db";

    /** Where the RDB comes from, which decides what happens to keys that have expired or are there already. */
    public enum Source {
        /** Expired keys are dropped, unless followers may resume from this point and so must be told. */
        FILE,
        /** Commands follow that may use a key which has expired since. */
        START_OF_STREAM,
        /** Keys replace those that the store has. */
        MERGE
    }

    private final Engine engine;
    private final Store store;
    private final Source source;
    private final BooleanSupplier wanted;
    private final Prefetcher prefetcher = new Prefetcher();
    private final Map<String, String> aux = new HashMap<>();
    private final long nowMs = System.currentTimeMillis();
    private final long maxBytes = Runtime.getRuntime().maxMemory() / 8 * 7;
    private final long delayNanos;
    private Entry entry = new Entry();
    private long batchMask;
    private long loaded;
    private long expired;

    /** {@code wanted} is asked under a lock before each change; once it is false, the load fails. */
    public Loader(Engine engine, Source source, BooleanSupplier wanted) {
        this.engine = engine;
        this.source = source;
        this.wanted = wanted;
        store = engine.store();
        Setting<?> delay = engine.config().find(DELAY_OPTION);
        delayNanos = delay == null ? 0 : TimeUnit.MICROSECONDS.toNanos(Long.parseLong(delay.text()));
    }

    public long loadedKeys() {
        return loaded;
    }

    public long expiredKeys() {
        return expired;
    }

    /** One of the few fields that this server reads, or "". */
    public String field(String name) {
        return aux.getOrDefault(name, "");
    }

    /** The point of the replication stream that the RDB names, if it does. */
    public @Nullable History history() {
        History history = History.parse(field(AUX_ID), field(AUX_OFFSET), field(AUX_DATABASE));
        return history != null && history.database() < store.databaseCount() ? history : null;
    }

    @Override
    public void aux(String name, String value) {
        if (List.of(AUX_ID, AUX_OFFSET, AUX_DATABASE, AUX_STOP).contains(name)) {
            aux.put(name, value);
        }
    }

    @Override
    public void library(Slice librarySource) throws IOException {
        Libraries libraries = engine.hooks().libraries();
        if (libraries == null) {
            throw new RdbException("function libraries cannot be held: this server has no scripting");
        }
        store.stripes().lock(store.stripes().all());
        try {
            requireWanted();
            libraries.load(librarySource.toBlob());
        } catch (CommandException refusal) {
            throw new RdbException("a function library does not load: " + refusal.reason());
        } finally {
            store.stripes().unlock(store.stripes().all());
        }
    }

    @Override
    public boolean looksAhead() {
        return delayNanos == 0;
    }

    /** Each key waits for memory, to find its place and again to unlock. In a batch those waits overlap. */
    @Override
    public void expect(List<KeyRecord> records) {
        for (KeyRecord record : records) {
            prefetcher.add(record.key());
            batchMask |= store.stripes().maskOf(record.key().slot());
        }
        prefetcher.runForNewKeys(store.database(Math.min(records.getFirst().database(), store.databaseCount() - 1)));
        // Pointing an old handle at a page takes a fence, which waits for the record before to be written.
        entry = new Entry();
        store.stripes().lock(batchMask);
    }

    @Override
    public void endBatch() {
        store.stripes().unlock(batchMask);
        batchMask = 0;
    }

    @Override
    public void key(KeyRecord record) throws IOException {
        if (record.database() >= store.databaseCount()) {
            throw new RdbException(
                    "it is in database " + record.database() + ", and this server has " + store.databaseCount());
        }
        if (store.usedBytes() > maxBytes) {
            throw new RdbException("the data does not fit the heap of "
                    + Runtime.getRuntime().maxMemory() + " bytes; raise maxmemory or the container's limit");
        }
        if (record.expiresAtMs() < nowMs && source == Source.FILE && !aux.containsKey(AUX_ID)) {
            expired++;
            return;
        }
        int slot = record.key().slot();
        long mask = store.stripes().maskOf(slot) & ~batchMask;
        store.stripes().lock(mask);
        try {
            requireWanted();
            add(store.database(record.database()).table(slot), record);
        } finally {
            store.stripes().unlock(mask);
        }
        loaded++;
        if (delayNanos > 0) {
            LockSupport.parkNanos(delayNanos);
        }
    }

    private void requireWanted() throws IOException {
        if (!wanted.getAsBoolean()) {
            throw new IOException("the load was called off");
        }
    }

    private void add(Table table, KeyRecord record) throws RdbException {
        if (table.find(record.key(), entry)) {
            if (source != Source.MERGE) {
                throw new RdbException("it appears twice");
            }
            table.remove(entry);
        }
        Cell value = record.value();
        int length = value.isPacked() ? value.length() : Integer.BYTES;
        table.add(record.key(), value.type(), length, record.expiresAtMs(), entry);
        if (value.isPacked()) {
            System.arraycopy(value.array(), value.offset(), entry.array(), entry.offset(), length);
        } else {
            entry.setObject(value.object());
        }
        setAge(record);
        entry.finishChange();
        table.tidy();
    }

    private void setAge(KeyRecord record) {
        AccessClock clock = engine.accessClock();
        if (clock.countsFrequency() && record.frequency() >= 0) {
            clock.setFrequency(entry, record.frequency(), nowMs);
        } else if (!clock.countsFrequency() && record.idleSeconds() >= 0) {
            clock.setIdleSeconds(entry, record.idleSeconds(), nowMs);
        } else {
            clock.created(entry, nowMs);
        }
    }
}
