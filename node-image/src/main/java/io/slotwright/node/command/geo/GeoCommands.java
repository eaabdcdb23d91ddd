package io.slotwright.node.command.geo;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.OW;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.zset.ScoreUpdates;
import io.slotwright.node.command.zset.SortedSetCommands;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Handler;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.geo.Place;
import io.slotwright.node.type.zset.SortedSets;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adding places and looking them up. */
public final class GeoCommands {
    private GeoCommands() {}

    public static void register(CommandTable table) {
        table.add(geo("GEOADD", -5).flags(WRITE, DENYOOM).key(1, RW, UPDATE).runs(GeoCommands::add));
        table.add(reading("GEOPOS", -2).runs(call -> describeEach(call, GeoText::writePlace, Reply::nilArray)));
        table.add(reading("GEOHASH", -2)
                .runs(call -> describeEach(call, (reply, place) -> reply.bulk(place.geohash()), Reply::nil)));
        table.add(reading("GEODIST", -4).runs(GeoCommands::distance));
        table.add(radius("GEORADIUS", 6).runs(search(SearchForm.RADIUS)));
        table.add(radius("GEORADIUSBYMEMBER", 5).runs(search(SearchForm.RADIUS_BY_MEMBER)));
        table.add(reading("GEORADIUS_RO", -6).runs(search(SearchForm.RADIUS)));
        table.add(reading("GEORADIUSBYMEMBER_RO", -5).runs(search(SearchForm.RADIUS_BY_MEMBER)));
        table.add(reading("GEOSEARCH", -7).runs(search(SearchForm.SEARCH)));
        table.add(geo("GEOSEARCHSTORE", -8)
                .flags(WRITE, DENYOOM)
                .key(1, OW, UPDATE)
                .key(2, RO, ACCESS)
                .runs(search(SearchForm.SEARCH_AND_STORE)));
    }

    private static CommandBuilder geo(String name, int arity) {
        return command(name, arity).in(Category.GEO);
    }

    private static CommandBuilder reading(String name, int arity) {
        return geo(name, arity).flags(READONLY).key(1, RO, ACCESS);
    }

    private static CommandBuilder radius(String name, int firstOption) {
        CommandBuilder radius = geo(name, -firstOption)
                .flags(WRITE, DENYOOM)
                .key(1, RO, ACCESS)
                .keysAfter("STORE", firstOption, 0, 0, OW, UPDATE)
                .keysAfter("STOREDIST", firstOption, 0, 0, OW, UPDATE);
        // The last STORE is the one that counts, where a key spec finds the first.
        return radius.findsKeys((args, into) -> {
            into.add(args.get(1), EnumSet.of(KeyFlag.RO, KeyFlag.ACCESS));
            int target = 0;
            for (int at = firstOption; at + 1 < args.count(); at++) {
                if (args.is(at, "STORE") || args.is(at, "STOREDIST")) {
                    target = ++at;
                }
            }
            if (target != 0) {
                into.add(args.get(target), EnumSet.of(KeyFlag.OW, KeyFlag.UPDATE));
            }
        });
    }

    private static Handler search(SearchForm form) {
        return call -> new GeoSearch(call, form).run();
    }

    static @Nullable Place placeOf(Cell set, Slice member) {
        double score = SortedSets.score(set, member);
        return Double.isNaN(score) ? null : Place.ofScore(score);
    }

    private static void add(Call call) {
        Args args = call.args();
        Args words = Args.of("ZADD", args.get(1));
        Set<String> options = new HashSet<>();
        int at = 2;
        for (; args.is(at, "NX") || args.is(at, "XX") || args.is(at, "CH"); at++) {
            options.add(args.keyword(at));
            words.add(args.get(at));
        }
        if ((args.count() - at) % 3 != 0 || (options.contains("NX") && options.contains("XX"))) {
            throw CommandException.syntax();
        }
        for (; at < args.count(); at += 3) {
            words.add((long) GeoText.parsePlace(args, at).score()).add(args.get(at + 2));
        }
        ScoreUpdates.runAs(call, words);
    }

    private static void describeEach(Call call, BiConsumer<Reply, Place> found, Consumer<Reply> missing) {
        Cell set = SortedSetCommands.read(call, 1);
        call.reply().array(call.args().count() - 2);
        for (int i = 2; i < call.args().count(); i++) {
            Place place = placeOf(set, call.arg(i));
            if (place == null) {
                missing.accept(call.reply());
            } else {
                found.accept(call.reply(), place);
            }
        }
    }

    private static void distance(Call call) {
        if (call.args().count() > 5) {
            throw CommandException.syntax();
        }
        double unit = call.args().count() == 5 ? GeoText.metersPerUnit(call.args(), 4) : 1;
        Cell set = SortedSetCommands.read(call, 1);
        Place from = placeOf(set, call.arg(2));
        Place to = placeOf(set, call.arg(3));
        if (from == null || to == null) {
            call.reply().nil();
        } else {
            GeoText.writeDistance(call.reply(), from.metersTo(to) / unit);
        }
    }
}
