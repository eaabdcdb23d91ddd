package io.slotwright.node.ingest;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.ProtocolException;
import io.slotwright.node.resp.RequestParser;
import java.util.Locale;
import java.util.Set;

/** Applies the part of a source's replication stream that concerns one feed's slots. */
final class StreamApplier {
    private static final int KEPT_BYTES = 1 << 20;

    /** A transaction may span slots that are not ours, and no client writes between its commands, so it is unwrapped. */
    private static final Set<String> WITHOUT_DATA = Set.of("PING", "REPLCONF", "PUBLISH", "SPUBLISH", "MULTI", "EXEC");

    /** What a source sends by itself when keys or fields expire or are evicted. */
    private static final Set<String> REMOVALS = Set.of("DEL", "UNLINK", "HDEL");

    private final Engine engine;
    private final Target target;
    private final ByteSink pending = new ByteSink(1024);
    private final RequestParser parser = new RequestParser();
    private final Args words = new Args();
    private final KeyList keys = new KeyList();
    private long database;
    private long writes;

    StreamApplier(Engine engine, Target target) {
        this.engine = engine;
        this.target = target;
    }

    /**
     * Applies every command that is now complete. Returns the number of writes so far, for any slot and other than
     * removals: it stands still once the source's clients have stopped.
     */
    long add(Slice piece) {
        if ((long) pending.length() + piece.length()
                > engine.options().maxQueryBytes().get()) {
            throw CommandException.error("a command of the source is larger than client-query-buffer-limit");
        }
        pending.put(piece);
        int at = 0;
        try (Dispatcher dispatcher = engine.dispatcher()) {
            int next;
            while ((next = parser.parse(pending.array(), at, pending.length(), words)) != RequestParser.INCOMPLETE) {
                if (words.count() > 0) {
                    apply(dispatcher);
                }
                at = next;
            }
        } catch (ProtocolException e) {
            throw CommandException.error("the source's stream is damaged: " + e.getMessage());
        }
        pending.discard(at);
        if (pending.length() == 0) {
            pending.reset(KEPT_BYTES);
        }
        target.requireRoom();
        return writes;
    }

    private void apply(Dispatcher dispatcher) {
        String name = words.get(0).text(64).toUpperCase(Locale.ROOT);
        if (WITHOUT_DATA.contains(name)) {
            return;
        }
        if (name.equals("SELECT") && words.count() == 2) {
            database = words.longAt(1);
            return;
        }
        writes += REMOVALS.contains(name) ? 0 : 1;
        switch (name) {
            case "FLUSHALL" -> target.clearAll(dispatcher);
            case "FLUSHDB" -> target.clear(dispatcher, database);
            case "FUNCTION" -> applyFunction(dispatcher);
            // The key's removal comes in another source's stream, and the two have no order.
            case "RESTORE-ASKING" -> throw CommandException.error("the source is moving slots");
            default -> applyToKeys(dispatcher, name);
        }
    }

    /** Each shard of a source sends the same change to the libraries, so it must bear repeating. */
    private void applyFunction(Dispatcher dispatcher) {
        String action = words.count() < 2 ? "" : words.get(1).text(16).toUpperCase(Locale.ROOT);
        if (action.equals("LOAD")) {
            target.loadLibrary(dispatcher, words.get(words.count() - 1));
        } else if (action.equals("RESTORE") && words.count() > 2 && !words.is(words.count() - 1, "FLUSH")) {
            target.run(dispatcher, Args.of("FUNCTION", "RESTORE", words.get(2), "REPLACE"));
        } else {
            try {
                target.run(dispatcher, checked());
            } catch (CommandException e) {
                if (!e.text().endsWith("Library not found")) {
                    throw e;
                }
            }
        }
    }

    /** The importing client is under no ACL, so a source must not be able to make it do more than change data. */
    private Args checked() {
        Command command = engine.commands().find(words);
        if (command == null
                || !command.accepts(words.count())
                || command.has(Flag.ADMIN)
                || command.has(Flag.OFF_LOOP)
                || !command.has(Flag.WRITE)) {
            throw CommandException.error(
                    "the source replicates " + Words.quote(words.get(0).text(64)) + ", which cannot be imported");
        }
        return words;
    }

    private void applyToKeys(Dispatcher dispatcher, String name) {
        keys.clear();
        requireNonNull(engine.commands().find(checked())).findKeys(words, keys);
        int ours = 0;
        for (int i = 0; i < keys.count(); i++) {
            ours += target.wants(keys.key(i)) ? 1 : 0;
        }
        if (ours > 0 || keys.count() == 0) {
            target.select(database);
            target.run(dispatcher, ours == keys.count() ? words : ourPart(name));
        }
    }

    private Args ourPart(String name) {
        int step = switch (name) {
            case "DEL", "UNLINK" -> 1;
            case "MSET", "MSETNX" -> 2;
            default ->
                throw CommandException.error("the source ran " + name + " on keys that belong to different shards here,"
                        + " such as " + Words.quote(keys.key(0).text(64)) + "; give them one hash tag");
        };
        Args part = Args.of(step == 1 ? "DEL" : "MSET");
        for (int i = 1; i + step <= words.count(); i += step) {
            if (target.wants(words.get(i))) {
                for (int j = i; j < i + step; j++) {
                    part.add(words.get(j));
                }
            }
        }
        return part;
    }
}
