package io.slotwright.node.command.geo;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.zset.SortedSetCommands;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.geo.GridSquare;
import io.slotwright.node.type.geo.Place;
import io.slotwright.node.type.geo.SearchArea;
import io.slotwright.node.type.zset.SortedSets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** One search for the places in a circle or a box. */
final class GeoSearch {
    private record Match(Slice member, double score, double distance) {}

    private final Call call;
    private final Args args;
    private final SearchForm form;
    private final Cell set;
    private final Set<String> given = new HashSet<>();

    private Place center = new Place(0, 0);
    private double halfWidth;
    private double halfHeight;
    private double metersPerUnit = 1;
    private long count = Long.MAX_VALUE;
    /** 1 for the nearest first, -1 for the farthest first, 0 for any order. */
    private int order;

    private int targetIndex;
    private boolean storesDistance;

    GeoSearch(Call call, SearchForm form) {
        this.call = call;
        this.form = form;
        args = call.args();
        set = SortedSetCommands.read(call, form.keyIndex);
    }

    void run() {
        if (form == SearchForm.RADIUS) {
            center = GeoText.parsePlace(args, 2);
            parseRadius(4);
        } else if (form == SearchForm.RADIUS_BY_MEMBER && SortedSets.size(set) > 0) {
            parseMember(2);
            parseRadius(3);
        } else if (form == SearchForm.SEARCH_AND_STORE) {
            targetIndex = 1;
        }
        for (int at = form.firstOption; at < args.count(); ) {
            String option = args.keyword(at);
            at += 1 + parseOption(option, at + 1, args.count() - at - 1);
            given.add(option);
        }
        validate();
        List<Match> matches = find();
        if (targetIndex == 0) {
            write(matches);
        } else {
            store(matches);
        }
    }

    /** Returns how many values the option took. */
    private int parseOption(String option, int at, int more) {
        switch (option) {
            case "WITHDIST", "WITHHASH", "WITHCOORD", "ANY" -> {}
            case "ASC" -> order = 1;
            case "DESC" -> order = -1;
            case "COUNT" -> {
                expect(more >= 1);
                count = args.longAt(at);
                if (count <= 0) {
                    throw CommandException.error("COUNT must be > 0");
                }
                return 1;
            }
            case "STORE", "STOREDIST" -> {
                storesDistance = option.equals("STOREDIST");
                if (form == SearchForm.SEARCH_AND_STORE && storesDistance) {
                    return 0;
                }
                expect(more >= 1 && !form.hasAreaOptions() && call.command().has(Flag.WRITE));
                targetIndex = at;
                return 1;
            }
            default -> {
                expect(form.hasAreaOptions());
                return parseAreaOption(option, at, more);
            }
        }
        return 0;
    }

    private int parseAreaOption(String option, int at, int more) {
        switch (option) {
            case "FROMMEMBER" -> {
                expect(more >= 1 && !given.contains("FROMLONLAT"));
                if (SortedSets.size(set) > 0) {
                    parseMember(at);
                }
                return 1;
            }
            case "FROMLONLAT" -> {
                expect(more >= 2 && !given.contains("FROMMEMBER"));
                center = GeoText.parsePlace(args, at);
                return 2;
            }
            case "BYRADIUS" -> {
                expect(more >= 2 && !given.contains("BYBOX"));
                parseRadius(at);
                return 2;
            }
            case "BYBOX" -> {
                expect(more >= 3 && !given.contains("BYRADIUS"));
                parseBox(at);
                return 3;
            }
            default -> throw CommandException.syntax();
        }
    }

    private static void expect(boolean wellFormed) {
        if (!wellFormed) {
            throw CommandException.syntax();
        }
    }

    private void parseMember(int index) {
        Place place = GeoCommands.placeOf(set, args.get(index));
        if (place == null) {
            throw CommandException.error("could not decode requested zset member");
        }
        center = place;
    }

    private void parseRadius(int index) {
        halfWidth = length(index, "radius");
        halfHeight = halfWidth;
        if (halfWidth < 0) {
            throw CommandException.error("radius cannot be negative");
        }
        metersPerUnit = GeoText.metersPerUnit(args, index + 1);
    }

    private void parseBox(int index) {
        halfWidth = length(index, "width") / 2;
        halfHeight = length(index + 1, "height") / 2;
        if (halfWidth < 0 || halfHeight < 0) {
            throw CommandException.error("height or width cannot be negative");
        }
        metersPerUnit = GeoText.metersPerUnit(args, index + 2);
    }

    private double length(int index, String name) {
        double length = Doubles.parseOrNaN(args.get(index));
        if (Double.isNaN(length)) {
            throw CommandException.error("need numeric " + name);
        }
        return length;
    }

    private int detailCount() {
        return (int) Stream.of("WITHDIST", "WITHHASH", "WITHCOORD")
                .filter(given::contains)
                .count();
    }

    private void validate() {
        if (targetIndex != 0 && detailCount() > 0) {
            throw CommandException.error((form.hasAreaOptions() ? "GEOSEARCHSTORE" : "STORE option in GEORADIUS")
                    + " is not compatible with WITHDIST, WITHHASH and WITHCOORD options");
        }
        if (form.hasAreaOptions() && !given.contains("FROMMEMBER") && !given.contains("FROMLONLAT")) {
            throw CommandException.error(
                    "exactly one of FROMMEMBER or FROMLONLAT can be specified for " + args.text(0));
        }
        if (form.hasAreaOptions() && !given.contains("BYRADIUS") && !given.contains("BYBOX")) {
            throw CommandException.error("exactly one of BYRADIUS and BYBOX can be specified for " + args.text(0));
        }
        if (given.contains("ANY") && !given.contains("COUNT")) {
            throw CommandException.error("the ANY argument requires COUNT argument");
        }
    }

    private List<Match> find() {
        SearchArea area =
                new SearchArea(center, halfWidth * metersPerUnit, halfHeight * metersPerUnit, !given.contains("BYBOX"));
        long enough = given.contains("ANY") ? count : Long.MAX_VALUE;
        List<Match> matches = new ArrayList<>();
        for (GridSquare square : area.cover()) {
            int from = SortedSets.countBelow(set, square.lowestScore(), false);
            int end = SortedSets.countBelow(set, square.scoreLimit(), false);
            while (from < end && matches.size() < enough) {
                int to = from + (int) Math.min(end - from, enough - matches.size());
                SortedSets.range(set, from, to, false, (member, score) -> {
                    double meters = area.metersIfInside(Place.ofScore(score));
                    if (!Double.isNaN(meters)) {
                        matches.add(new Match(new Slice().wrap(member), score, meters / metersPerUnit));
                    }
                });
                from = to;
            }
        }
        if (order != 0 || (given.contains("COUNT") && !given.contains("ANY"))) {
            Comparator<Match> nearestFirst = Comparator.comparingDouble(Match::distance);
            matches.sort(order < 0 ? nearestFirst.reversed() : nearestFirst);
        }
        return matches.subList(0, (int) Math.min(count, matches.size()));
    }

    private void write(List<Match> matches) {
        Reply reply = call.reply();
        int details = detailCount();
        reply.array(matches.size());
        for (Match match : matches) {
            if (details > 0) {
                reply.array(1 + details);
            }
            reply.bulk(match.member());
            if (given.contains("WITHDIST")) {
                GeoText.writeDistance(reply, match.distance());
            }
            if (given.contains("WITHHASH")) {
                reply.integer((long) match.score());
            }
            if (given.contains("WITHCOORD")) {
                GeoText.writePlace(reply, Place.ofScore(match.score()));
            }
        }
    }

    /** Replicates the result, since the last digit of a sine can differ from one processor to another. */
    private void store(List<Match> matches) {
        Slice target = args.get(targetIndex);
        Cell result = new LooseCell(ValueType.ZSET);
        Args additions = Args.of("ZADD", target);
        for (Match match : matches) {
            double score = storesDistance ? match.distance() : match.score();
            SortedSets.put(result, match.member(), score);
            additions.add(score).add(match.member());
        }
        CollectionKeys.replicateReplacement(call, additions);
        CollectionKeys.store(
                call,
                target,
                result,
                matches.size(),
                EventClass.ZSET,
                form.hasAreaOptions() ? "geosearchstore" : "georadiusstore");
    }
}
