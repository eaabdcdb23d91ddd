package io.slotwright.node.command.sort;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.UNNAMED_KEYS;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.OW;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.collection.IndexRange;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.list.Lists;
import io.slotwright.node.type.set.Sets;
import io.slotwright.node.type.zset.SortedSets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** SORT and SORT_RO. */
public final class SortCommand {
    private record Item(
            Slice element, double number, @Nullable Slice text) {}

    private static final Comparator<Item> BY_ELEMENT = Comparator.comparing(Item::element, Slice::compareContent);

    private SortCommand() {}

    public static void register(CommandTable table) {
        table.add(sorting("SORT")
                .flags(WRITE, DENYOOM)
                .keysAfter("STORE", 2, 0, 0, OW, UPDATE)
                .findsKeys(SortRequest::findKeys)
                .runs(SortCommand::run));
        table.add(sorting("SORT_RO").flags(READONLY).runs(SortCommand::run));
    }

    private static CommandBuilder sorting(String name) {
        return command(name, -2)
                .in(Category.SET, Category.SORTEDSET, Category.LIST, Category.DANGEROUS)
                .flags(UNNAMED_KEYS)
                .key(1, RO, ACCESS);
    }

    private static void run(Call call) {
        SortRequest request = new SortRequest(call);
        Entry entry = call.keys().read(call.arg(1));
        List<Slice> elements = entry == null ? List.of() : select(call, request, entry);
        Slice target = request.target;
        if (target == null) {
            Reply reply = call.reply();
            reply.array(Math.multiplyExact(elements.size(), Math.max(1, request.gets.size())));
            project(call, request, elements, reply::bulk, reply::nil);
            return;
        }
        Cell result = new LooseCell(ValueType.LIST);
        project(
                call,
                request,
                elements,
                value -> Lists.addLast(result, value),
                () -> Lists.addLast(result, new Slice()));
        // The order of ties, and which fields have expired, could differ on a follower.
        Args additions = Args.of("RPUSH", target);
        Lists.forEach(result, additions::add);
        CollectionKeys.replicateReplacement(call, additions);
        CollectionKeys.store(call, target, result, Lists.size(result), EventClass.LIST, "sortstore");
    }

    /** Copies of the elements that the reply is made from, in its order. */
    private static List<Slice> select(Call call, SortRequest request, Entry entry) {
        ValueType type = entry.type();
        int size = switch (type) {
            case LIST -> Lists.size(entry);
            case SET -> Sets.size(entry);
            case ZSET -> SortedSets.size(entry);
            default -> throw CommandException.wrongType();
        };
        IndexRange window = request.window(size);
        if (!request.sorts && type != ValueType.SET) {
            List<Slice> kept = copy(entry, request.descending ? window.mirrored(size) : window);
            return request.descending ? kept.reversed() : kept;
        }
        List<Slice> all = copy(entry, new IndexRange(0, size));
        if (request.sorts) {
            all = sorted(call, request, all);
        } else if (request.target != null || call.isNested()) {
            // A set has no order of its own, and what is stored or given to a script must be repeatable.
            all.sort(Slice::compareContent);
            all = request.descending ? all.reversed() : all;
        }
        return all.subList(window.from(), window.to());
    }

    private static List<Slice> copy(Entry entry, IndexRange range) {
        List<Slice> copies = new ArrayList<>(range.count());
        switch (entry.type()) {
            case LIST -> Lists.walk(entry, range.from(), range.count(), false, element -> copies.add(element.copy()));
            case SET -> Sets.visit(entry, range.from(), range.to(), member -> copies.add(member.copy()));
            default ->
                SortedSets.range(entry, range.from(), range.to(), false, (member, score) -> copies.add(member.copy()));
        }
        return copies;
    }

    private static List<Slice> sorted(Call call, SortRequest request, List<Slice> elements) {
        List<Item> items = new ArrayList<>(elements.size());
        for (Slice element : elements) {
            Slice weight = request.by == null ? element : request.by.lookUp(call, element);
            items.add(new Item(element, request.alphabetic ? 0 : number(weight), weight));
        }
        Comparator<Item> order = request.alphabetic
                ? SortCommand::compareTexts
                : Comparator.comparingDouble(Item::number).thenComparing(BY_ELEMENT);
        items.sort(request.descending ? order.reversed() : order);
        return items.stream().map(Item::element).toList();
    }

    private static int compareTexts(Item left, Item right) {
        if (left.text() == null || right.text() == null) {
            return Boolean.compare(left.text() != null, right.text() != null);
        }
        return left.text().compareContent(right.text());
    }

    private static double number(@Nullable Slice weight) {
        double number = weight == null || weight.length() == 0 ? 0 : Doubles.parseOrNaN(weight);
        if (Double.isNaN(number)) {
            throw CommandException.error("One or more scores can't be converted into double");
        }
        // Negative zero ties with zero.
        return number == 0 ? 0 : number;
    }

    private static void project(
            Call call, SortRequest request, List<Slice> elements, Consumer<Slice> found, Runnable missing) {
        for (Slice element : elements) {
            if (request.gets.isEmpty()) {
                found.accept(element);
            }
            for (KeyPattern pattern : request.gets) {
                Slice value = pattern.lookUp(call, element);
                if (value == null) {
                    missing.run();
                } else {
                    found.accept(value);
                }
            }
        }
    }
}
