package io.slotwright.node.ingest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Gate;
import io.slotwright.node.rdb.Dumps;
import io.slotwright.node.rdb.KeyRecord;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.Store;
import java.util.BitSet;
import java.util.List;

/** The slots that one feed fills. Its changes are logged like a client's, so followers and the AOF get them. */
final class Target {
    private static final int KEYS_PER_DELETE = 256;
    private static final int KEPT_BYTES = 64 * 1024;

    private final Engine engine;
    private final Runnable admission;
    private final BitSet slots;
    private final Client client;
    private final RespWriter reply = new RespWriter(2);
    private final ByteSink payload = new ByteSink(256);

    /** The admission throws if the feed may change nothing any more. */
    Target(Engine engine, Runnable admission, BitSet slots) {
        this.engine = engine;
        this.admission = admission;
        this.slots = slots;
        client = engine.clients().internal(Client.Kind.IMPORTER);
        client.attachment(Gate.class, () -> (_, _) -> admission.run());
    }

    boolean wants(Slice key) {
        return slots.get(key.slot());
    }

    void select(long database) {
        int count = engine.store().databaseCount();
        if (database < 0 || database >= count) {
            throw CommandException.error("the source uses database " + database + ", but "
                    + (engine.isClustered() ? "a cluster has only database 0" : "databases is " + count));
        }
        client.select((int) database);
    }

    void put(Dispatcher dispatcher, KeyRecord record) {
        select(record.database());
        Slice key = record.key();
        dispatcher.runAs(client, engine.store().stripes().maskOf(key.slot()), call -> {
            admission.run();
            if (engine.hooks().effectLog().isActive()) {
                payload.reset(KEPT_BYTES);
                Dumps.write(record.value(), false, payload);
                // To RESTORE, zero means no expiry.
                long deadline = record.expiresAtMs() == Entry.NEVER ? 0 : Math.max(1, record.expiresAtMs());
                Args restore = Args.of("RESTORE", key, deadline)
                        .add(payload.array(), 0, payload.length())
                        .add("REPLACE")
                        .add("ABSTTL");
                call.replicateAlso(record.database(), Effects.TO_ALL, restore);
            }
            call.keys().put(key, record.value(), record.expiresAtMs());
            call.keys().changed(key);
        });
        requireRoom();
    }

    void loadLibrary(Dispatcher dispatcher, Slice source) {
        run(dispatcher, Args.of("FUNCTION", "LOAD", "REPLACE", source));
    }

    /** A command that succeeded at the source and fails here means that the copies differ, so that is thrown. */
    void run(Dispatcher dispatcher, Args words) {
        reply.sink().reset(KEPT_BYTES);
        dispatcher.execute(client, words, reply);
        ByteSink answer = reply.sink();
        if (answer.length() > 0 && answer.array()[0] == '-') {
            String error = new String(answer.array(), 1, answer.length() - 1, ISO_8859_1).strip();
            throw CommandException.error(words.get(0).text(64) + " failed: " + error.replaceFirst("^ERR ", ""));
        }
    }

    /** Evicting would leave a copy that looks whole and is not. */
    void requireRoom() {
        if (engine.memory().usedBytes() > engine.memory().limitBytes()) {
            throw new CommandException("OOM the data does not fit into maxmemory");
        }
    }

    long clearAll(Dispatcher dispatcher) {
        long removed = 0;
        for (int database = 0; database < engine.store().databaseCount(); database++) {
            removed += clear(dispatcher, database);
        }
        return removed;
    }

    /** Other feeds fill the other slots, so this is no FLUSHDB. */
    long clear(Dispatcher dispatcher, long database) {
        select(database);
        Store store = engine.store();
        long removed = 0;
        for (int slot : slots.stream().toArray()) {
            while (true) {
                List<Slice> keys = store.stripes()
                        .get(
                                store.stripes().maskOf(slot),
                                () -> store.database(client.database()).keysInSlot(slot, KEYS_PER_DELETE));
                if (keys.isEmpty()) {
                    break;
                }
                Args delete = Args.of("DEL");
                keys.forEach(delete::add);
                run(dispatcher, delete);
                removed += keys.size();
            }
        }
        return removed;
    }
}
