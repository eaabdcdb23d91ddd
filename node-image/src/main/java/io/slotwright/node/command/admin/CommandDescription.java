package io.slotwright.node.command.admin;

import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.engine.KeySpec;
import io.slotwright.node.resp.Reply;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A command's declaration in the layouts of COMMAND INFO and COMMAND DOCS. */
final class CommandDescription {
    private static final Map<Category, String> GROUPS = new EnumMap<>(Map.ofEntries(
            Map.entry(Category.KEYSPACE, "generic"),
            Map.entry(Category.SET, "set"),
            Map.entry(Category.SORTEDSET, "sorted-set"),
            Map.entry(Category.LIST, "list"),
            Map.entry(Category.HASH, "hash"),
            Map.entry(Category.STRING, "string"),
            Map.entry(Category.BITMAP, "bitmap"),
            Map.entry(Category.HYPERLOGLOG, "hyperloglog"),
            Map.entry(Category.GEO, "geo"),
            Map.entry(Category.STREAM, "stream"),
            Map.entry(Category.PUBSUB, "pubsub"),
            Map.entry(Category.CONNECTION, "connection"),
            Map.entry(Category.TRANSACTION, "transactions"),
            Map.entry(Category.SCRIPTING, "scripting")));

    private CommandDescription() {}

    static void info(Command command, Reply reply) {
        reply.array(10);
        reply.bulk(command.name());
        reply.integer(command.arity());
        Stream<String> flags = Stream.of(Flag.values())
                .filter(flag -> flag.isShown() && command.has(flag))
                .map(flag -> flag.name().toLowerCase(Locale.ROOT));
        labels(Stream.concat(flags, command.hasMovableKeys() ? Stream.of("movablekeys") : Stream.of()), reply);
        keyRange(command.keySpecs(), reply);
        labels(command.categories().stream().map(category -> "@" + category.label()), reply);
        reply.set(0);
        reply.set(command.keySpecs().size());
        command.keySpecs().forEach(spec -> keySpec(spec, reply));
        reply.array(command.subcommands().size());
        command.subcommands().forEach(subcommand -> info(subcommand, reply));
    }

    static void labels(Stream<String> labels, Reply reply) {
        List<String> all = labels.toList();
        reply.set(all.size());
        all.forEach(reply::simple);
    }

    /** First key, last key and step, as clients older than key specs read them: the leading specs that adjoin. */
    private static void keyRange(List<KeySpec> specs, Reply reply) {
        int first = 0;
        int last = 0;
        int step = 0;
        for (KeySpec spec : specs) {
            if (spec.keyword() == null && !spec.counted() && (first == 0 || spec.index() == last + 1)) {
                first = first == 0 ? spec.index() : first;
                last = spec.last() < 0 ? spec.last() : spec.index() + spec.last();
                step = spec.step();
            }
        }
        LongStream.of(first, last, step).forEach(reply::integer);
    }

    private static void keySpec(KeySpec spec, Reply reply) {
        reply.map(3);
        reply.bulk("flags");
        labels(spec.flags().stream().map(KeyFlag::label), reply);
        String keyword = spec.keyword();
        if (keyword == null) {
            beginPart("begin_search", "index", 1, reply);
            reply.field("index", spec.index());
        } else {
            beginPart("begin_search", "keyword", 2, reply);
            reply.field("keyword", keyword);
            reply.field("startfrom", spec.index());
        }
        if (spec.counted()) {
            beginPart("find_keys", "keynum", 3, reply);
            reply.field("keynumidx", 0);
            reply.field("firstkey", 1);
            reply.field("keystep", spec.step());
        } else {
            beginPart("find_keys", "range", 3, reply);
            reply.field("lastkey", spec.last());
            reply.field("keystep", spec.step());
            reply.field("limit", spec.limit());
        }
    }

    private static void beginPart(String name, String type, int fields, Reply reply) {
        reply.bulk(name);
        reply.map(2);
        reply.field("type", type);
        reply.bulk("spec");
        reply.map(fields);
    }

    static void docs(List<? extends Command> commands, Reply reply) {
        reply.map(commands.size());
        for (Command command : commands) {
            reply.bulk(command.name());
            reply.map(command.subcommands().isEmpty() ? 2 : 3);
            reply.field("summary", command.usage());
            reply.field(
                    "group",
                    command.categories().stream()
                            .filter(GROUPS::containsKey)
                            .findFirst()
                            .map(GROUPS::get)
                            .orElse("server"));
            if (!command.subcommands().isEmpty()) {
                reply.bulk("subcommands");
                docs(command.subcommands(), reply);
            }
        }
    }
}
