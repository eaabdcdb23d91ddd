package io.slotwright.node.compatibility;

import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Takes out of a reply what two correct servers may disagree on: order in hash tables, chance, clocks and sizes. */
final class Unspecified {
    /** Every absolute expiry in the grammar is later than this, and every relative one earlier. */
    private static final long FIXED_EXPIRY_SECONDS = 9_000_000_000L;

    private static final Set<String> VOLATILE_FIELDS =
            Set.of("radix-tree-keys", "radix-tree-nodes", "seen-time", "active-time", "idle", "inactive");

    private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?(e[+-]\\d+)?");

    /** Where the grammar stores the results of a search for places. */
    private static final String DISTANCES_KEY = "found";

    private Unspecified() {}

    static Frame removeFrom(Frame reply, List<String> command) {
        if (reply.isError()) {
            return reply;
        }
        return switch (command.getFirst()) {
            case "KEYS", "HKEYS", "HVALS", "SMEMBERS", "SINTER", "SUNION", "SDIFF" -> reply.sorted(1);
            case "HGETALL" -> reply.sorted(2);
            case "SCAN" -> page(reply, command, 1, 1);
            case "SSCAN" -> page(reply, command, 2, 1);
            case "HSCAN" -> page(reply, command, 2, 2);
            case "ZSCAN" -> byValue(page(reply, command, 2, 2));
            case "SPOP", "SRANDMEMBER", "HRANDFIELD", "ZRANDMEMBER", "RANDOMKEY", "OBJECT", "MEMORY", "DUMP" ->
                reply.shape();
            case "TTL", "PTTL" -> hiddenBelow(reply, Long.MAX_VALUE);
            case "EXPIRETIME" -> hiddenBelow(reply, FIXED_EXPIRY_SECONDS);
            case "PEXPIRETIME" -> hiddenBelow(reply, FIXED_EXPIRY_SECONDS * 1000);
            case "XPENDING" -> command.size() == 3 ? reply : reply.mapItems(entry -> entry.withItem(2, Frame.HIDDEN));
            case "XINFO" -> withoutTimes(reply);
            case "ZRANGE" -> command.get(1).equals(DISTANCES_KEY) ? roundDistances(reply) : unsignedZeros(reply);
            default ->
                command.getFirst().startsWith("GEO")
                        ? withCoordinatesByValue(reply)
                        : command.getFirst().matches("B?Z.*") ? unsignedZeros(reply) : reply;
        };
    }

    /** Only a scan that starts at 0 and asks for everything has one right answer. */
    private static Frame page(Frame reply, List<String> command, int cursorIndex, int run) {
        boolean whole = command.get(cursorIndex).equals("0")
                && Collections.indexOfSubList(command, List.of("COUNT", "100000")) > 0;
        return whole ? reply.withItem(1, reply.item(1).sorted(run)) : Frame.HIDDEN;
    }

    private static Frame hiddenBelow(Frame time, long limit) {
        long value = Long.parseLong(time.text());
        return value >= 0 && value < limit ? Frame.HIDDEN : time;
    }

    private static Frame withoutTimes(Frame info) {
        Frame result = info.mapItems(Unspecified::withoutTimes);
        for (int i = 1; i < info.items().size(); i += 2) {
            String field = info.item(i - 1).text();
            if (VOLATILE_FIELDS.contains(field)) {
                result = result.withItem(i, Frame.HIDDEN);
            } else if (field.equals("pending")) {
                result = result.withItem(
                        i,
                        info.item(i)
                                .mapItems(entry -> entry.withItem(entry.items().size() - 2, Frame.HIDDEN)));
            }
        }
        return result;
    }

    /** Spells each number in one way, whatever digits a server chose for it. */
    static Frame byValue(Frame reply) {
        if (reply.type() != ':' && NUMBER.matcher(reply.text()).matches()) {
            return reply.withText("" + (Double.parseDouble(reply.text()) + 0.0));
        }
        return reply.mapItems(Unspecified::byValue);
    }

    /** Whether a score keeps the sign of a zero depends on how the set happens to be stored. */
    private static Frame unsignedZeros(Frame reply) {
        return reply.text().equals("-0") ? reply.withText("0") : reply.mapItems(Unspecified::unsignedZeros);
    }

    private static Frame withCoordinatesByValue(Frame reply) {
        return reply.type() == ',' ? byValue(reply) : reply.mapItems(Unspecified::withCoordinatesByValue);
    }

    /** The last digits of a sine depend on the processor and the maths library. */
    private static Frame roundDistances(Frame reply) {
        if (reply.text().contains(".") && NUMBER.matcher(reply.text()).matches()) {
            return reply.withText("" + Float.parseFloat(reply.text()));
        }
        return reply.mapItems(Unspecified::roundDistances);
    }
}
