package io.slotwright.node.command.zset;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.READONLY;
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
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.zset.SortedSets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;

/** One call of ZUNION, ZINTER, ZDIFF, their STORE forms, or ZINTERCARD. */
final class SortedSetAlgebra {
    private enum Option {
        WEIGHTS,
        AGGREGATE,
        WITHSCORES,
        LIMIT
    }

    private final List<Operand> operands = new ArrayList<>();
    private DoubleBinaryOperator aggregate = SortedSetAlgebra::sum;
    private boolean withScores;
    private long limit;

    static void register(CommandTable table) {
        register(table, "ZUNION", EnumSet.of(Option.WEIGHTS, Option.AGGREGATE), SortedSetAlgebra::union);
        register(table, "ZINTER", EnumSet.of(Option.WEIGHTS, Option.AGGREGATE), SortedSetAlgebra::intersection);
        register(table, "ZDIFF", EnumSet.noneOf(Option.class), SortedSetAlgebra::difference);
        table.add(command("ZINTERCARD", -3)
                .in(Category.SORTEDSET)
                .flags(READONLY)
                .keysCounted(1, RO, ACCESS)
                .runs(call ->
                        call.reply().integer(new SortedSetAlgebra(call, 1, EnumSet.of(Option.LIMIT)).countCommon())));
    }

    private static void register(
            CommandTable table, String name, Set<Option> options, Function<SortedSetAlgebra, Cell> operation) {
        Set<Option> listingOptions = EnumSet.of(Option.WITHSCORES);
        listingOptions.addAll(options);
        table.add(SortedSetCommands.zset(name, -3)
                .flags(READONLY)
                .keysCounted(1, RO, ACCESS)
                .runs(call -> {
                    SortedSetAlgebra request = new SortedSetAlgebra(call, 1, listingOptions);
                    Cell result = operation.apply(request);
                    Listing.of(call.reply(), request.withScores)
                            .writeRange(call.reply(), result, new IndexRange(0, SortedSets.size(result)), false);
                }));
        table.add(SortedSetCommands.zset(name + "STORE", -4)
                .flags(WRITE, DENYOOM)
                .key(1, OW, UPDATE)
                .keysCounted(2, RO, ACCESS)
                .runs(call -> {
                    Cell result = operation.apply(new SortedSetAlgebra(call, 2, options));
                    CollectionKeys.store(
                            call,
                            call.arg(1),
                            result,
                            SortedSets.size(result),
                            EventClass.ZSET,
                            call.command().name());
                }));
    }

    private SortedSetAlgebra(Call call, int countIndex, Set<Option> allowed) {
        Args args = call.args();
        long keys = args.longAt(countIndex);
        if (keys < 1) {
            throw CommandException.error("at least 1 input key is needed for '" + call.command() + "' command");
        }
        if (keys > args.count() - countIndex - 1) {
            throw CommandException.syntax();
        }
        int at = countIndex + 1;
        while (operands.size() < keys) {
            operands.add(Operand.read(call, at++));
        }
        while (at < args.count()) {
            Slice word = args.get(at);
            Option option = allowed.stream()
                    .filter(known -> word.is(known.name()))
                    .findAny()
                    .orElseThrow(CommandException::syntax);
            at = parseOption(option, args, at + 1);
        }
    }

    /** Returns the index after the option's values. */
    private int parseOption(Option option, Args args, int first) {
        int end = first + (option == Option.WEIGHTS ? operands.size() : option == Option.WITHSCORES ? 0 : 1);
        if (end > args.count()) {
            throw CommandException.syntax();
        }
        switch (option) {
            case WEIGHTS -> {
                for (int i = 0; i < operands.size(); i++) {
                    double weight = Doubles.parseOrNaN(args.get(first + i));
                    if (Double.isNaN(weight)) {
                        throw CommandException.error("weight value is not a float");
                    }
                    operands.set(i, new Operand(operands.get(i).cell(), weight));
                }
            }
            case AGGREGATE ->
                aggregate = switch (args.keyword(first)) {
                    case "SUM" -> SortedSetAlgebra::sum;
                    case "MIN" -> (least, score) -> score < least ? score : least;
                    case "MAX" -> (most, score) -> score > most ? score : most;
                    default -> throw CommandException.syntax();
                };
            case WITHSCORES -> withScores = true;
            case LIMIT -> limit = args.longAt(first, 0, Long.MAX_VALUE, "LIMIT can't be negative");
        }
        return end;
    }

    private static double sum(double sum, double score) {
        return Operand.zeroIfNaN(sum + score);
    }

    /** Sums of floats depend on their order, and this is Redis's. It also makes an intersection walk the least. */
    private Operand smallestFirst() {
        operands.sort(Comparator.comparingInt(Operand::size));
        return operands.getFirst();
    }

    private Cell union() {
        smallestFirst();
        Cell result = new LooseCell(ValueType.ZSET);
        for (Operand operand : operands) {
            operand.forEach((member, score) -> {
                double before = SortedSets.score(result, member);
                SortedSets.put(result, member, Double.isNaN(before) ? score : aggregate.applyAsDouble(before, score));
            });
        }
        return result;
    }

    private Cell intersection() {
        Cell result = new LooseCell(ValueType.ZSET);
        smallestFirst().forEach((member, score) -> {
            double combined = combineWithOthers(member, score);
            if (!Double.isNaN(combined)) {
                SortedSets.put(result, member, combined);
            }
        });
        return result;
    }

    /** NaN if some operand lacks the member. */
    private double combineWithOthers(Slice member, double firstScore) {
        double combined = firstScore;
        for (int i = 1; i < operands.size(); i++) {
            double score = operands.get(i).score(member);
            if (Double.isNaN(score)) {
                return Double.NaN;
            }
            combined = aggregate.applyAsDouble(combined, score * operands.get(i).weight());
        }
        return combined;
    }

    private long countCommon() {
        Operand smallest = smallestFirst();
        long[] common = {0};
        for (int i = 0; i < smallest.size() && (limit == 0 || common[0] < limit); i++) {
            smallest.visit(
                    i, i + 1, (member, score) -> common[0] += Double.isNaN(combineWithOthers(member, score)) ? 0 : 1);
        }
        return common[0];
    }

    /** Either looks each member of the first set up in the others, or strikes theirs out: whichever is less work. */
    private Cell difference() {
        Operand first = operands.getFirst();
        List<Operand> others = operands.subList(1, operands.size());
        boolean strikesOut = (long) first.size() * operands.size() / 2
                > operands.stream().mapToLong(Operand::size).sum();
        Cell result = new LooseCell(ValueType.ZSET);
        first.forEach((member, score) -> {
            if (strikesOut || others.stream().allMatch(other -> Double.isNaN(other.score(member)))) {
                SortedSets.put(result, member, score);
            }
        });
        if (strikesOut) {
            others.forEach(other -> other.forEach((member, score) -> SortedSets.remove(result, member)));
        }
        return result;
    }
}
