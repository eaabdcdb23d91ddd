package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Entry;
import java.util.Objects;

/** WATCH: breaks a client's transaction when one of its keys changes. */
final class Watches implements KeyListener {
    private final KeyRegistry<Watched> watchers = new KeyRegistry<>();
    private final Engine engine;

    Watches(Engine engine) {
        this.engine = engine;
    }

    /** Needs the key's lock. */
    void watch(Call call, Slice key) {
        engine.hooks().keyListeners().add(this);
        Client client = call.client();
        client.attachment(Watches.class, () -> {
            client.onClose(() -> clear(client));
            return this;
        });
        Watched watched = Objects.requireNonNullElseGet(client.watched, Watched::new);
        client.watched = watched;
        DatabaseKey name = DatabaseKey.of(client.database(), key);
        watched.keys.putIfAbsent(name, isLive(name.database(), name, call.nowMs()));
        watchers.add(name, watched);
    }

    /** Takes the watched keys' locks one by one, so hold either all of those or none at all. */
    void clear(Client client) {
        Watched watched = client.watched;
        client.watched = null;
        if (watched == null) {
            return;
        }
        for (DatabaseKey key : watched.keys.keySet()) {
            engine.runWhenLocked(engine.store().stripes().maskOf(key.slot()), () -> watchers.remove(key, watched));
        }
    }

    /** Needs the watched keys' locks. A key that has expired counts as changed even if nobody has removed it yet. */
    boolean isBroken(Client client, long nowMs) {
        Watched watched = client.watched;
        return watched != null
                && (watched.broken
                        || watched.keys.entrySet().stream()
                                .anyMatch(key ->
                                        key.getValue() && !isLive(key.getKey().database(), key.getKey(), nowMs)));
    }

    @Override
    public void changed(Call call, int database, Slice key) {
        if (watchers.mayHave(key)) {
            touch(DatabaseKey.of(database, key), !call.isDiscarding);
        }
    }

    @Override
    public void flushing(Call call, int database) {
        for (DatabaseKey key : watchers.keys()) {
            if (key.database() == database) {
                touch(key, false);
            }
        }
    }

    @Override
    public void swapping(Call call, int first, int second) {
        for (DatabaseKey key : watchers.keys()) {
            if (key.database() == first || key.database() == second) {
                touch(key, isLive(first + second - key.database(), key, call.nowMs()));
            }
        }
    }

    /** Unless something new is there now, a client that watched a missing or expired key has seen no change. */
    private void touch(DatabaseKey key, boolean somethingNew) {
        for (Watched watched : watchers.get(key)) {
            if (somethingNew || watched.keys.getOrDefault(key, false)) {
                watched.broken = true;
            }
        }
    }

    private boolean isLive(int database, DatabaseKey key, long nowMs) {
        Entry entry = new Entry();
        return engine.store()
                        .database(database)
                        .table(key.slot())
                        .find(key.name().slice(), entry)
                && entry.expiresAtMs() >= nowMs;
    }
}
