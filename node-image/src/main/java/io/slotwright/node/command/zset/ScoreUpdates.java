package io.slotwright.node.command.zset;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.zset.SortedSets;

/** ZADD and ZINCRBY. The options are bits, so that the common call allocates nothing. */
public final class ScoreUpdates {
    private static final int NX = 1;
    private static final int XX = 1 << 1;
    private static final int CH = 1 << 2;
    private static final int GT = 1 << 3;
    private static final int LT = 1 << 4;
    private static final int INCR = 1 << 5;
    /** In the order of their bits. */
    private static final String[] OPTION_NAMES = {"NX", "XX", "CH", "GT", "LT", "INCR"};

    private ScoreUpdates() {}

    static void add(Call call) {
        run(call, call.args(), 0);
    }

    static void increment(Call call) {
        run(call, call.args(), INCR);
    }

    /** Runs these words of a ZADD for another command, and replicates them in its place. */
    public static void runAs(Call call, Args words) {
        if (run(call, words, 0)) {
            call.replicate(words);
        }
    }

    /** Returns whether anything changed. */
    private static boolean run(Call call, Args args, int implied) {
        int options = implied;
        int first = 2;
        for (int option; first < args.count() && (option = optionNamed(args.get(first))) != 0; first++) {
            options |= option;
        }
        validate(options, args.count() - first);
        double firstScore = args.doubleAt(first);
        for (int at = first + 2; at < args.count(); at += 2) {
            args.doubleAt(at);
        }
        Slice key = args.get(1);
        Entry set = has(options, XX)
                ? call.keys().write(key, ValueType.ZSET)
                : CollectionKeys.writeOrCreate(call, key, ValueType.ZSET);
        int added = 0;
        int updated = 0;
        double score = Double.NaN;
        for (int at = first; set != null && at < args.count(); at += 2) {
            Slice member = args.get(at + 1);
            score = at == first ? firstScore : args.doubleAt(at);
            if (has(options, ~CH)) {
                score = resolve(options, SortedSets.score(set, member), score);
            }
            if (!Double.isNaN(score)) {
                double former = SortedSets.put(set, member, score);
                added += Double.isNaN(former) ? 1 : 0;
                updated += former < score || former > score ? 1 : 0;
            }
        }
        CollectionKeys.changed(
                call, key, (long) added + updated, EventClass.ZSET, has(options, INCR) ? "zincr" : "zadd");
        if (has(options, INCR)) {
            SortedSetCommands.replyScore(call.reply(), score);
        } else {
            call.reply().integer(has(options, CH) ? added + updated : added);
        }
        return added + updated > 0;
    }

    private static int optionNamed(Slice word) {
        if (word.length() > 0 && word.byteAt(0) > '9') {
            for (int i = 0; i < OPTION_NAMES.length; i++) {
                if (word.is(OPTION_NAMES[i])) {
                    return 1 << i;
                }
            }
        }
        return 0;
    }

    private static boolean has(int options, int anyOf) {
        return (options & anyOf) != 0;
    }

    private static void validate(int options, int words) {
        if (words == 0 || words % 2 != 0) {
            throw CommandException.syntax();
        }
        if (has(options, NX) && has(options, XX)) {
            throw CommandException.error("XX and NX options at the same time are not compatible");
        }
        if (Integer.bitCount(options & (NX | GT | LT)) > 1) {
            throw CommandException.error("GT, LT, and/or NX options at the same time are not compatible");
        }
        if (has(options, INCR) && words > 2) {
            throw CommandException.error("INCR option supports a single increment-element pair");
        }
    }

    /** The score to store, or NaN if the options leave the member alone. */
    private static double resolve(int options, double current, double given) {
        if (Double.isNaN(current)) {
            return has(options, XX) ? Double.NaN : given;
        }
        if (has(options, NX)) {
            return Double.NaN;
        }
        double score = has(options, INCR) ? current + given : given;
        if (Double.isNaN(score)) {
            throw CommandException.error("resulting score is not a number (NaN)");
        }
        return (has(options, GT) && score <= current) || (has(options, LT) && score >= current) ? Double.NaN : score;
    }
}
