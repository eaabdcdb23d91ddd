package io.slotwright.node.command.string;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.key.Deadline;
import io.slotwright.node.engine.Call;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Entry;
import org.jspecify.annotations.Nullable;

/** The options of SET and GETEX. */
final class SetOptions {
    boolean onlyIfMissing;
    boolean onlyIfPresent;
    boolean get;
    boolean keepTtl;
    boolean persist;

    private @Nullable Deadline unit;
    private int timeIndex;

    static SetOptions ofSet(Args args) {
        SetOptions options = new SetOptions();
        options.parse(args, 3);
        if (options.persist) {
            throw CommandException.syntax();
        }
        return options;
    }

    static SetOptions ofGetEx(Args args) {
        SetOptions options = new SetOptions();
        options.parse(args, 2);
        if (options.onlyIfMissing || options.onlyIfPresent || options.get || options.keepTtl) {
            throw CommandException.syntax();
        }
        return options;
    }

    long expiresAtMs(Call call) {
        return unit == null ? Entry.NEVER : unit.parsePositive(call, timeIndex);
    }

    private void parse(Args args, int first) {
        int at = first;
        while (at < args.count()) {
            Slice word = args.get(at++);
            Deadline named = Deadline.named(word);
            if (named == null) {
                parseFlag(word);
            } else if (at == args.count() || (unit != null && unit != named)) {
                throw CommandException.syntax();
            } else {
                unit = named;
                timeIndex = at++;
            }
        }
        if ((onlyIfMissing && onlyIfPresent) || (unit != null && (keepTtl || persist))) {
            throw CommandException.syntax();
        }
    }

    private void parseFlag(Slice word) {
        if (word.is("NX")) {
            onlyIfMissing = true;
        } else if (word.is("XX")) {
            onlyIfPresent = true;
        } else if (word.is("GET")) {
            get = true;
        } else if (word.is("KEEPTTL")) {
            keepTtl = true;
        } else if (word.is("PERSIST")) {
            persist = true;
        } else {
            throw CommandException.syntax();
        }
    }
}
