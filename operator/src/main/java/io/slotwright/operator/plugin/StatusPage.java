package io.slotwright.operator.plugin;

import io.slotwright.operator.api.BootstrapStatus;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.transfer.Sizes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An overview as text. */
final class StatusPage {
    private static final int BAR_CELLS = 16;

    private StatusPage() {}

    static String of(Overview cluster) {
        StringBuilder page = new StringBuilder("%s/%s: mode %s, %s nodes healthy\n%s\n"
                .formatted(
                        cluster.namespace(),
                        cluster.name(),
                        cluster.mode(),
                        cluster.readyNodes().isEmpty() ? "no" : cluster.readyNodes(),
                        cluster.operation()));
        if (cluster.resharding() != null) {
            page.append("Slots moved: ").append(cluster.resharding().progress()).append('\n');
        }
        if (cluster.bootstrap() != null && !cluster.bootstrap().phase().ended()) {
            page.append("Bootstrap: ").append(describe(cluster.bootstrap())).append('\n');
        }
        if (cluster.lastDataLoss() != null) {
            page.append("Data lost at %s: %s\n"
                    .formatted(
                            cluster.lastDataLoss().time(),
                            cluster.lastDataLoss().message()));
        }
        if (!cluster.failedIds().isEmpty()) {
            page.append("FAIL in gossip: ")
                    .append(String.join(", ", cluster.failedIds()))
                    .append('\n');
        }
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("SHARD", "POD", "ROLE", "ZONE", "SLOTS", "KEYS", "MEMORY", "LAG", "PROBLEM"));
        cluster.members().forEach(member -> rows.add(row(member)));
        return Terminal.safe(page + "\n" + Terminal.table(rows));
    }

    static String describe(BootstrapStatus bootstrap) {
        return bootstrap.phase() + ", " + bootstrap.message()
                + (bootstrap.lagBytes() == null ? "" : " (lag " + Sizes.of(bootstrap.lagBytes()) + ")");
    }

    private static List<String> row(Overview.Member member) {
        boolean hasData = member.error() == null && member.shard() != null;
        return List.of(
                member.shard() == null ? "-" : member.shard().toString(),
                member.pod(),
                member.role(),
                member.zone().isEmpty() ? "-" : member.zone(),
                member.role().equals("primary")
                        ? bar(member.slots()) + " " + member.slots().size()
                        : "",
                hasData ? Long.toString(member.keys()) : "",
                hasData ? memory(member) : "",
                member.lagBytes() == null ? "" : Sizes.of(member.lagBytes()),
                problems(member));
    }

    /** Each cell is a sixteenth of all slots: # if it has them all, + if some. */
    static String bar(Slots slots) {
        int width = Slots.COUNT / BAR_CELLS;
        return IntStream.range(0, BAR_CELLS)
                .map(cell -> slots.within(Slots.range(cell * width, (cell + 1) * width - 1))
                        .size())
                .mapToObj(held -> held == 0 ? "." : held == width ? "#" : "+")
                .collect(Collectors.joining("", "[", "]"));
    }

    private static String memory(Overview.Member member) {
        return Sizes.of(member.usedBytes())
                + (member.maxBytes() == 0 ? "" : " (" + (100 * member.usedBytes() / member.maxBytes()) + "%)");
    }

    private static String problems(Overview.Member member) {
        List<String> problems = new ArrayList<>();
        if (member.failedBy() > 0) {
            problems.add("FAIL by " + member.failedBy());
        }
        if (member.suspectedBy() > 0) {
            problems.add("PFAIL by " + member.suspectedBy());
        }
        if (member.error() != null) {
            problems.add(member.error());
        } else if (member.role().equals("follower") && member.lagBytes() == null) {
            problems.add("not in sync");
        } else if (!member.ready()) {
            problems.add("not ready");
        }
        return String.join("; ", problems);
    }
}
