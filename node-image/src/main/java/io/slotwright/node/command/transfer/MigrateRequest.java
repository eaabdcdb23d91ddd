package io.slotwright.node.command.transfer;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.SlotRange;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.resp.Args;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The arguments of MIGRATE. It names either keys or, as only Slotwright can, slots. */
record MigrateRequest(
        Target target,
        long database,
        long timeoutMs,
        boolean copy,
        boolean replace,
        List<Slice> keys,
        @Nullable SlotRange slots) {
    private static final int FIRST_OPTION = 6;
    private static final long DEFAULT_TIMEOUT_MS = 1000;
    private static final Set<KeyFlag> USE = Set.of(KeyFlag.RW, KeyFlag.ACCESS, KeyFlag.DELETE);

    /** A connection is reused only for the same login, so nobody borrows another's rights. */
    record Target(String host, int port, List<String> login) {}

    static MigrateRequest parse(Args args) {
        boolean copy = false;
        boolean replace = false;
        List<String> login = List.of();
        SlotRange slots = null;
        int at = FIRST_OPTION;
        while (at < args.count() && !args.is(at, "KEYS")) {
            int next = afterOption(args, at);
            if (next > args.count()) {
                throw CommandException.syntax();
            }
            switch (args.keyword(at)) {
                case "COPY" -> copy = true;
                case "REPLACE" -> replace = true;
                case "SLOTS" -> slots = SlotRestore.slotsAt(args, at + 1);
                case "AUTH", "AUTH2" ->
                    login = IntStream.range(at + 1, next).mapToObj(args::text).toList();
                default -> throw CommandException.syntax();
            }
            at = next;
        }
        if (slots != null
                && (copy || !replace || at < args.count() || args.get(3).length() > 0)) {
            throw CommandException.error(
                    "MIGRATE SLOTS needs REPLACE and an empty key argument, and takes neither COPY nor KEYS");
        }
        if (at < args.count() && args.get(3).length() > 0) {
            throw CommandException.error(
                    "When using MIGRATE KEYS option, the key argument must be set to the empty string");
        }
        List<Slice> keys = at == args.count()
                ? List.of(args.get(3))
                : IntStream.range(at + 1, args.count()).mapToObj(args::get).toList();
        long timeoutMs = args.longAt(5);
        long database = args.longAt(4);
        Target target = new Target(args.text(1), (int) args.longAt(2, 0, 65535, "Invalid port"), login);
        return new MigrateRequest(
                target, database, timeoutMs <= 0 ? DEFAULT_TIMEOUT_MS : timeoutMs, copy, replace, keys, slots);
    }

    private static int afterOption(Args args, int at) {
        return at + (args.is(at, "AUTH") ? 2 : args.is(at, "AUTH2") || args.is(at, "SLOTS") ? 3 : 1);
    }

    static void findKeys(Args args, KeyList into) {
        int at = FIRST_OPTION;
        int slotsAt = 0;
        while (at < args.count() && !args.is(at, "KEYS")) {
            if (args.is(at, "SLOTS")) {
                slotsAt = at + 1;
            }
            at = afterOption(args, at);
        }
        if (slotsAt > 0) {
            SlotRestore.findSlots(args, slotsAt, into);
        } else if (at >= args.count()) {
            into.add(args.get(3), USE);
        }
        for (int key = at + 1; key < args.count(); key++) {
            into.add(args.get(key), USE);
        }
    }
}
