package io.slotwright.node.sentinel;

import io.slotwright.node.base.CommandException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The {@code sentinel} lines of sentinel.conf, in Redis's format. */
final class SentinelConf {
    private final SentinelState state;
    private final Roster roster;

    SentinelConf(SentinelState state, Roster roster) {
        this.state = state;
        this.roster = roster;
    }

    /** Applies directives, each without its leading {@code sentinel}. Their order in the file does not matter. */
    void load(List<List<String>> directives) {
        for (List<String> directive :
                directives.stream().sorted(Comparator.comparingInt(this::stage)).toList()) {
            String option = directive.isEmpty() ? "" : directive.getFirst().toLowerCase(Locale.ROOT);
            try {
                apply(option, directive.stream().skip(1).toList());
            } catch (CommandException e) {
                throw new IllegalArgumentException("'sentinel " + option + "': " + e.reason(), e);
            }
        }
    }

    private int stage(List<String> directive) {
        String option = directive.isEmpty() ? "" : directive.getFirst().toLowerCase(Locale.ROOT);
        if (state.options.exists(option) || option.equals("myid")) {
            return 0;
        }
        return option.equals("monitor") ? 1 : 2;
    }

    private void apply(String option, List<String> values) {
        int count = values.size();
        if (state.options.exists(option) && count == 1) {
            state.options.prepare(option, values.getFirst()).run();
        } else if (option.equals("myid") && count == 1) {
            state.myId = id(values.getFirst());
        } else if (option.equals("current-epoch") && count == 1) {
            state.currentEpoch = Math.max(state.currentEpoch, epoch(values.getFirst()));
        } else if (option.equals("monitor") && count == 4) {
            roster.monitor(values.get(0), values.get(1), values.get(2), values.get(3));
        } else if (count >= 2) {
            Group group = state.groups.get(values.getFirst());
            if (group == null) {
                throw CommandException.error("No such master with specified name.");
            }
            applyTo(group, option, values.subList(1, count));
        } else {
            throw unrecognized();
        }
    }

    private void applyTo(Group group, String option, List<String> values) {
        int count = values.size();
        if (GroupOptions.valueCount(option) == count) {
            group.options.prepare(option, values).run();
        } else if (option.equals("config-epoch") && count == 1) {
            group.configEpoch = epoch(values.getFirst());
        } else if (option.equals("leader-epoch") && count == 1) {
            group.votedInEpoch = epoch(values.getFirst());
        } else if ((option.equals("known-replica") || option.equals("known-slave")) && count == 2) {
            roster.addFollower(group, address(values));
        } else if (option.equals("known-sentinel") && count == 3) {
            // Redis keeps a sentinel whose address was taken over under port 0.
            if (!values.get(1).equals("0") && !values.get(2).equals(state.myId)) {
                roster.addSentinel(group, address(values), id(values.get(2)));
            }
        } else if (!option.equals("known-sentinel") || count != 2) {
            throw unrecognized();
        }
        state.currentEpoch = Math.max(state.currentEpoch, Math.max(group.configEpoch, group.votedInEpoch));
    }

    private static CommandException unrecognized() {
        return CommandException.error("Unrecognized sentinel configuration statement.");
    }

    private static long epoch(String text) {
        return Numbers.atLeast(0, text, "Invalid epoch.");
    }

    private static String id(String text) {
        if (!SentinelState.isId(text)) {
            throw CommandException.error("Malformed Sentinel id.");
        }
        return text;
    }

    private static Address address(List<String> values) {
        Address address = Address.parse(values.get(0), values.get(1));
        if (address == null) {
            throw CommandException.error("Invalid address or port.");
        }
        return address;
    }

    List<List<String>> directives() {
        List<List<String>> lines =
                new ArrayList<>(List.of(line("myid", state.myId), line("current-epoch", state.currentEpoch)));
        state.options.all().forEach((option, value) -> {
            if (!value.isEmpty()) {
                lines.add(line(option, value));
            }
        });
        for (Group group : state.groups.values()) {
            Address primary = group.currentAddress();
            lines.add(line("monitor", group.name, primary.host(), primary.port(), group.options.quorum()));
            for (List<String> entry : group.options.entries()) {
                List<String> words = new ArrayList<>(entry);
                words.add(1, group.name);
                lines.add(line(words.toArray()));
            }
            lines.add(line("config-epoch", group.name, group.configEpoch));
            lines.add(line("leader-epoch", group.name, group.votedInEpoch));
            for (Instance follower : group.followers) {
                // In mid-failover the file already has the two in their new roles.
                Address address = follower.address.equals(primary) ? group.primary.address : follower.address;
                lines.add(line("known-replica", group.name, address.host(), address.port()));
            }
            for (Instance other : group.sentinels) {
                lines.add(line("known-sentinel", group.name, other.address.host(), other.address.port(), other.runId));
            }
        }
        return lines;
    }

    private static List<String> line(Object... words) {
        return Stream.of(words).map(Object::toString).toList();
    }
}
