package io.slotwright.node.pubsub;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandListener;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.engine.KeyListener;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Client-side caching: remembers who has read which key, and tells them once it changes. Costs nothing while unused. */
public final class Tracking implements KeyListener, CommandListener {
    private record Audience(Tracker tracker, String prefix) {}

    private final Engine engine;
    private final Setting<Long> maxKeys;
    private final Map<Long, Tracker> trackers = new ConcurrentHashMap<>();

    /** Client ids. A key's entry changes only inside the map's own atomic steps. */
    private final Map<Blob, Set<Long>> readers = new ConcurrentHashMap<>();

    /** A command's changes go out together, as one message for each prefix. */
    private final ThreadLocal<Map<Audience, Set<String>>> unsent = newBatches();

    private volatile List<Audience> audiences = List.of();

    public Tracking(Engine engine) {
        this.engine = engine;
        maxKeys = engine.config().number("tracking-table-max-keys", 1_000_000, 0, Long.MAX_VALUE);
        maxKeys.onChange(limit -> shrink());
        engine.info().add("Clients", fields -> fields.put("tracking_clients", trackers.size()));
        engine.info().add("Stats", fields -> {
            fields.put("tracking_total_keys", readers.size());
            fields.put(
                    "tracking_total_items",
                    readers.values().stream().mapToLong(Set::size).sum());
            fields.put(
                    "tracking_total_prefixes",
                    audiences.stream().map(Audience::prefix).distinct().count());
        });
    }

    private static ThreadLocal<Map<Audience, Set<String>>> newBatches() {
        return ThreadLocal.withInitial(LinkedHashMap::new);
    }

    @Nullable
    Tracker of(Client client) {
        return trackers.get(client.id());
    }

    synchronized void start(Tracker tracker) {
        Client client = tracker.client;
        trackers.put(client.id(), tracker);
        show(client, tracker);
        if (client.attachment(Tracking.class) == null) {
            client.attachment(Tracking.class, () -> this);
            client.onClose(() -> stop(client));
        }
    }

    public synchronized void stop(Client client) {
        if (trackers.remove(client.id()) != null) {
            show(client, null);
        }
    }

    private void show(Client client, @Nullable Tracker tracker) {
        client.set(ClientFlag.TRACKING, tracker != null);
        client.set(ClientFlag.TRACKING_BROADCAST, tracker != null && tracker.mode == Tracker.Mode.BCAST);
        client.set(ClientFlag.TRACKING_BROKEN, false);
        ClientDescription.details(client).redirect = tracker == null ? -1 : tracker.redirect;
        audiences = trackers.values().stream()
                .flatMap(each -> each.prefixes.stream().map(prefix -> new Audience(each, prefix)))
                .toList();
        engine.hooks().keyListeners().setPresent(this, !trackers.isEmpty());
        engine.hooks().commandListeners().setPresent(this, !trackers.isEmpty());
        if (trackers.isEmpty()) {
            readers.clear();
        }
    }

    @Override
    public void finished(Call call) {
        Tracker tracker = call.client().has(ClientFlag.TRACKING) ? of(call.client()) : null;
        Command command = call.command();
        // A script's own commands say what it has read.
        if (tracker != null && tracker.remembersReads() && command.categories().contains(Category.READ)) {
            remember(call);
        }
        if (!call.isNested()) {
            broadcast();
            if (tracker != null
                    && call.client().transaction() == null
                    && !command.name().startsWith("client|")) {
                tracker.excepted = false;
            }
        }
    }

    private void remember(Call call) {
        KeyList keys = new KeyList();
        call.command().findKeys(call.args(), keys);
        for (int i = 0; i < keys.count(); i++) {
            readers.compute(keys.key(i).toBlob(), (key, known) -> {
                Set<Long> ids = known == null ? new HashSet<>(2) : known;
                // Whenever the set has doubled, so that clients that are gone do not pile up under a quiet key.
                if (ids.add(call.client().id()) && Integer.bitCount(ids.size()) == 1) {
                    ids.removeIf(id -> !trackers.containsKey(id));
                }
                return ids;
            });
        }
        shrink();
    }

    private void shrink() {
        long limit = maxKeys.get();
        if (limit > 0 && readers.size() > limit) {
            // Some more than needed, since finding the first key of a thinned-out map takes long.
            long excess = readers.size() - limit + limit / 1024;
            readers.keySet().stream().limit(excess).toList().forEach(key -> invalidate(key, tracker -> false));
        }
    }

    @Override
    public void changed(Call call, int database, Slice key) {
        if (!readers.isEmpty()) {
            invalidate(key.toBlob(), tracker -> tracker.ignores(call));
        }
        if (audiences.isEmpty()) {
            return;
        }
        String name = key.text();
        for (Audience audience : audiences) {
            if (name.startsWith(audience.prefix) && !audience.tracker.ignores(call)) {
                unsent.get()
                        .computeIfAbsent(audience, unused -> new LinkedHashSet<>())
                        .add(name);
            }
        }
        if (!call.isCommand()) {
            broadcast();
        }
    }

    private void invalidate(Blob key, Predicate<Tracker> spared) {
        for (long id : Objects.requireNonNullElse(readers.remove(key), Set.<Long>of())) {
            Tracker tracker = trackers.get(id);
            if (tracker != null && tracker.mode != Tracker.Mode.BCAST && !spared.test(tracker)) {
                tracker.invalidate(engine.clients(), List.of(key.slice().text()));
            }
        }
    }

    private void broadcast() {
        Map<Audience, Set<String>> batches = unsent.get();
        batches.forEach((audience, keys) -> {
            if (trackers.containsKey(audience.tracker.client.id())) {
                audience.tracker.invalidate(engine.clients(), keys);
            }
        });
        batches.clear();
    }

    @Override
    public void flushed() {
        readers.clear();
        trackers.values().forEach(tracker -> tracker.invalidate(engine.clients(), null));
    }

    @Override
    public void swapping(Call call, int first, int second) {
        flushed();
    }
}
