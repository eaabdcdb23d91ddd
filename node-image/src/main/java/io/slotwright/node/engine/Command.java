package io.slotwright.node.engine;

import io.slotwright.node.resp.Args;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A declared command or subcommand. */
public final class Command {
    final NameIndex subcommands = new NameIndex();

    @Nullable
    Command parent;

    int id;

    private final Handler handler;
    private final String name;
    private final int arity;
    private final long flags;
    private final Set<Category> categories;
    private final List<KeySpec> keySpecs;
    private final KeyFinder[] keyFinders;
    private final @Nullable Predicate<Args> writes;
    private final String usage;
    private final int soleKey;
    private final boolean namesMember;
    private final boolean repeatable;

    Command(CommandBuilder declared, Handler handler) {
        this.handler = handler;
        name = declared.name;
        arity = declared.arity;
        flags = declared.flags.stream().mapToLong(Flag::bit).sum();
        categories = Collections.unmodifiableSet(withImplied(declared));
        keySpecs = List.copyOf(declared.keySpecs);
        keyFinders =
                declared.keyFinder == null ? keySpecs.toArray(new KeyFinder[0]) : new KeyFinder[] {declared.keyFinder};
        writes = declared.writes;
        usage = declared.usage;
        soleKey = soleKey(declared);
        namesMember = soleKey != 0
                && declared.flags.contains(Flag.FAST)
                && (declared.categories.contains(Category.HASH) || declared.categories.contains(Category.SET));
        repeatable = soleKey != 0
                && has(Flag.FAST)
                && writes == null
                && Stream.of(Flag.BLOCKING, Flag.ALL_KEYS, Flag.NOT_QUEUED).noneMatch(declared.flags::contains);
    }

    void run(Call call) {
        handler.run(call);
    }

    private static Set<Category> withImplied(CommandBuilder declared) {
        Set<Category> all = EnumSet.of(declared.flags.contains(Flag.FAST) ? Category.FAST : Category.SLOW);
        all.addAll(declared.categories);
        for (Flag flag : declared.flags) {
            all.addAll(
                    switch (flag) {
                        case WRITE -> List.of(Category.WRITE);
                        case READONLY -> all.contains(Category.SCRIPTING) ? List.of() : List.of(Category.READ);
                        case ADMIN -> List.of(Category.ADMIN, Category.DANGEROUS);
                        case PUBSUB -> List.of(Category.PUBSUB);
                        case BLOCKING -> List.of(Category.BLOCKING);
                        default -> List.of();
                    });
        }
        return all;
    }

    private static int soleKey(CommandBuilder declared) {
        if (declared.keySpecs.size() != 1 || declared.flags.contains(Flag.UNNAMED_KEYS)) {
            return 0;
        }
        KeySpec spec = declared.keySpecs.getFirst();
        boolean plain = spec.keyword() == null && !spec.counted() && spec.last() == 0;
        // A finder beside a spec with variable flags refines only the flags.
        boolean located = declared.keyFinder == null || spec.flags().contains(KeyFlag.VARIABLE_FLAGS);
        return plain && located && spec.index() < Math.abs(declared.arity) ? spec.index() : 0;
    }

    /** In lower case: "get", "config|get". */
    public String name() {
        return name;
    }

    /** Small, dense and fixed for the life of the server. */
    public int id() {
        return id;
    }

    public int arity() {
        return arity;
    }

    public boolean accepts(int wordCount) {
        return arity < 0 ? wordCount >= -arity : wordCount == arity;
    }

    public boolean has(Flag flag) {
        return (flags & flag.bit()) != 0;
    }

    public Set<Category> categories() {
        return categories;
    }

    public List<KeySpec> keySpecs() {
        return keySpecs;
    }

    public boolean hasMovableKeys() {
        return soleKey == 0
                && Stream.of(keyFinders)
                        .anyMatch(finder ->
                                !(finder instanceof KeySpec spec) || spec.counted() || spec.keyword() != null);
    }

    /** The index of the key if there is always exactly one, else 0. */
    public int soleKey() {
        return soleKey;
    }

    /** Whether a word after the sole key is likely a field or member that the command looks up. Only a hint. */
    boolean namesMember() {
        return namesMember;
    }

    /** Whether the first word of a request is enough to tell that it is this command. */
    boolean isWholeName() {
        return parent == null && subcommands.isEmpty();
    }

    /** Whether one call of it may follow another under the same lock: it is quick, never waits, and has the same key. */
    boolean repeats(Args earlier, Args later) {
        return repeatable && accepts(earlier.count()) && earlier.get(soleKey).contentEquals(later.get(soleKey));
    }

    public void findKeys(Args args, KeyList into) {
        for (KeyFinder finder : keyFinders) {
            finder.find(args, into);
        }
    }

    /** Whether this call may have effects. */
    public boolean mayWrite(Args args) {
        return has(Flag.WRITE) || (writes == null ? has(Flag.MAY_REPLICATE) : writes.test(args));
    }

    public String usage() {
        return usage;
    }

    public @Nullable Command parent() {
        return parent;
    }

    public List<Command> subcommands() {
        return subcommands.all();
    }

    @Override
    public String toString() {
        return name;
    }
}
