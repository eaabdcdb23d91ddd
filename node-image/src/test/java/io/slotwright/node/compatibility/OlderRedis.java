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

    /** Whether 7.0 would carry out what this reply refuses. */
    static boolean lacksRefusal(Frame reply) {
        return reply.text().endsWith("smaller than current max_deleted_entry_id");
    }

    /** 7.2 creates a consumer as soon as it asks for entries, and 7.0 only once it gets one. */
    static List<List<String>> preparationsFor(List<String> command) {
        return switch (command.getFirst()) {
            case "XCLAIM", "XAUTOCLAIM" -> List.of(createConsumer(command.get(1), command));
            case "XREADGROUP" -> {
                int first = command.indexOf("STREAMS") + 1;
                yield command.subList(first, (first + command.size()) / 2).stream()
                        .map(key -> createConsumer(key, command))
                        .toList();
            }
            default -> List.of();
        };
    }

    private static List<String> createConsumer(String key, List<String> command) {
        return List.of("XGROUP", "CREATECONSUMER", key, command.get(2), command.get(3));
    }

    /** Brings a reply of either version to a form that both share. */
    static Frame common(Frame reply, List<String> command) {
        String name = command.getFirst();
        if (reply.isError()) {
            return reply.withText(reply.text()
                    .replace("timeout is out of range", "timeout is negative")
                    .replaceFirst("Unbalanced .* list of streams.*", "Unbalanced"));
        }
        if (name.equals("XINFO")) {
            return withoutActiveTimes(reply);
        }
        // 7.0 prints a score with 17 digits, and keeps the sign of a zero.
        return name.startsWith("Z") || name.startsWith("BZ") ? Unspecified.byValue(reply) : reply;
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
