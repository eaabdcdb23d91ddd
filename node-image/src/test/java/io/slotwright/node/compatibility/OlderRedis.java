package io.slotwright.node.compatibility;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Where Redis 7.0, which distributions ship, differs from 7.2. Against 7.2 none of this applies. */
final class OlderRedis {
    private OlderRedis() {}

    /** Whether 7.0 lacks the command's form, or does something else with it. */
    static boolean differsOn(List<String> command) {
        return switch (command.getFirst()) {
            case "ZRANK", "ZREVRANK" -> command.size() == 4;
            default -> false;
        };
    }

    /** Brings a reply of either version to a form that both share. */
    static Frame common(Frame reply, List<String> command) {
        String name = command.getFirst();
        if (name.equals("XINFO")) {
            return withoutActiveTimes(reply);
        }
        return name.startsWith("Z") || name.startsWith("BZ") ? shortestScores(reply) : reply;
    }

    /** 7.0 prints 17 digits, and keeps the sign of a zero. */
    private static Frame shortestScores(Frame reply) {
        if (reply.type() != ':' && reply.text().matches("-?\\d+(\\.\\d+)?(e[+-]\\d+)?")) {
            return reply.withText("" + (Double.parseDouble(reply.text()) + 0.0));
        }
        return reply.mapItems(OlderRedis::shortestScores);
    }

    private static Frame withoutActiveTimes(Frame info) {
        List<Frame> kept = new ArrayList<>();
        for (int i = 0; i < info.items().size(); i++) {
            if (Set.of("active-time", "inactive").contains(info.item(i).text())) {
                i++;
            } else {
                kept.add(withoutActiveTimes(info.item(i)));
            }
        }
        return info.withItems(kept);
    }
}
