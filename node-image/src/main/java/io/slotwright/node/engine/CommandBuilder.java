package io.slotwright.node.engine;

import io.slotwright.node.resp.Args;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Declares a command once, for dispatch, locking, routing, ACLs and COMMAND:
 *
 * <pre>table.add(command("STRLEN", 2).flags(READONLY, FAST).in(Category.STRING).key(1, RO).runs(Strings::length));</pre>
 */
public final class CommandBuilder {
    final String name;
    final int arity;
    final Set<Flag> flags = EnumSet.noneOf(Flag.class);
    final Set<Category> categories = EnumSet.noneOf(Category.class);
    final List<KeySpec> keySpecs = new ArrayList<>();

    @Nullable
    KeyFinder keyFinder;

    @Nullable
    Predicate<Args> writes;

    String usage = "";

    private CommandBuilder(String name, int arity) {
        this.name = name.toLowerCase(Locale.ROOT);
        this.arity = arity;
    }

    /** A subcommand is named "CONFIG|GET". The arity counts every word, and is a minimum if negative. */
    public static CommandBuilder command(String name, int arity) {
        return new CommandBuilder(name, arity);
    }

    /** A subcommand of DEBUG. */
    public static CommandBuilder debug(String name, int arity) {
        return command("DEBUG|" + name, arity)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.LOADING, Flag.STALE, Flag.PROTECTED);
    }

    public CommandBuilder flags(Flag... added) {
        flags.addAll(List.of(added));
        return this;
    }

    public CommandBuilder in(Category... added) {
        categories.addAll(List.of(added));
        return this;
    }

    /** The arguments as HELP shows them after a subcommand's name. */
    public CommandBuilder usage(String arguments) {
        usage = arguments;
        return this;
    }

    public CommandBuilder key(int index, KeyFlag... use) {
        return keys(index, index, 1, use);
    }

    /** Keys from one index to another, which counts from the end if negative. */
    public CommandBuilder keys(int first, int last, int step, KeyFlag... use) {
        return add(new KeySpec(first, null, false, last < 0 ? last : last - first, step, 0, setOf(use)));
    }

    /** A count at the index, and then that many keys. */
    public CommandBuilder keysCounted(int index, KeyFlag... use) {
        return add(new KeySpec(index, null, true, 0, 1, 0, setOf(use)));
    }

    /** Keys after a keyword; see {@link KeySpec}. STORE is (…, 0, 0) and STREAMS is (…, -1, 2). */
    public CommandBuilder keysAfter(String keyword, int searchFrom, int last, int limit, KeyFlag... use) {
        return add(new KeySpec(searchFrom, keyword, false, last, 1, limit, setOf(use)));
    }

    /** For keys that specs cannot describe. The specs then serve COMMAND INFO alone. */
    public CommandBuilder findsKeys(KeyFinder finder) {
        keyFinder = finder;
        return this;
    }

    /** For a script: whether this call of it may write. That decides pausing, and routing on a follower. */
    public CommandBuilder mayWriteIf(Predicate<Args> test) {
        writes = test;
        return this;
    }

    public Command runs(Handler handler) {
        return new Command(this, handler);
    }

    private CommandBuilder add(KeySpec spec) {
        keySpecs.add(spec);
        return this;
    }

    private static Set<KeyFlag> setOf(KeyFlag... use) {
        Set<KeyFlag> set = EnumSet.noneOf(KeyFlag.class);
        set.addAll(List.of(use));
        return Collections.unmodifiableSet(set);
    }
}
