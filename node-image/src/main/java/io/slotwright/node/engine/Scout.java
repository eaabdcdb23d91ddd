package io.slotwright.node.engine;

import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Prefetcher;
import org.jspecify.annotations.Nullable;

/** Looks ahead at requests that are about to run, so that their keys reach the processor's cache together. */
final class Scout {
    private final Engine engine;
    private final Prefetcher prefetcher = new Prefetcher();
    private final KeyList found = new KeyList();

    Scout(Engine engine) {
        this.engine = engine;
    }

    @Nullable
    Command commandOf(Args args) {
        return engine.commands().find(args);
    }

    /** The command must accept so many words. */
    void noteKeys(Command command, Args args) {
        if (command.namesMember() && args.count() > command.soleKey() + 1) {
            prefetcher.add(args.get(command.soleKey()), args.get(command.soleKey() + 1));
        } else if (command.soleKey() != 0) {
            prefetcher.add(args.get(command.soleKey()));
        } else if (args.count() <= 2 * Prefetcher.MAX_KEYS) {
            command.findKeys(args, found);
            for (int i = 0; i < found.count(); i++) {
                prefetcher.add(found.key(i));
            }
            found.clear();
        }
    }

    void loadKeys(int database) {
        prefetcher.run(engine.store().database(database));
    }
}
