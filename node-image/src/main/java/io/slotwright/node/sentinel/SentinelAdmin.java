package io.slotwright.node.sentinel;

import io.slotwright.node.base.CommandException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The commands that change a sentinel. Each checks everything first and throws Redis's error, or else makes the whole
 * change. Reach it through {@link SentinelCore#admin}.
 */
public final class SentinelAdmin {
    private static final Set<String> CRASH_POINTS = Set.of("crash-after-election", "crash-after-promotion");

    private final SentinelState state;
    private final Wire wire;
    private final Roster roster;
    private final Ballots ballots;
    private final Failovers failovers;

    SentinelAdmin(SentinelState state, Wire wire, Roster roster, Ballots ballots, Failovers failovers) {
        this.state = state;
        this.wire = wire;
        this.roster = roster;
        this.ballots = ballots;
        this.failovers = failovers;
    }

    public void monitor(String name, String host, String port, String quorum) {
        roster.monitor(name, host, port, quorum);
    }

    public void remove(String name) {
        roster.remove(state.group(name));
    }

    /** Returns how many names matched. */
    public int reset(Predicate<String> names) {
        List<Group> groups = state.groups.values().stream()
                .filter(group -> names.test(group.name))
                .toList();
        groups.forEach(roster::reset);
        return groups.size();
    }

    public Reply isPrimaryDown(String host, String port, String epoch, String candidate) {
        long number = Numbers.atLeast(0, epoch, CommandException.notAnInteger().reason());
        return ballots.answer(Address.parse(host, port), number, candidate);
    }

    /** SENTINEL FAILOVER, with the words after the name: {@code [COORDINATED] [TO host port]}. */
    public void failover(String name, List<String> words) {
        Group group = state.group(name);
        Failover.Request request = parseRequest(group, words);
        if (group.failover != null) {
            throw new CommandException("INPROG Failover already in progress");
        }
        if (request.coordinated() && (group.primary.isDown() || !group.primary.isConnected())) {
            throw new CommandException("NOGOODPRIMARY A coordinated failover needs a reachable primary");
        }
        if (failovers.choose(group, request) == null) {
            throw new CommandException("NOGOODSLAVE No suitable replica to promote");
        }
        failovers.start(group, request);
    }

    private Failover.Request parseRequest(Group group, List<String> words) {
        boolean coordinated = false;
        Instance target = null;
        Iterator<String> rest = words.iterator();
        while (rest.hasNext()) {
            String word = rest.next();
            if (word.equalsIgnoreCase("coordinated")) {
                coordinated = true;
            } else if (word.equalsIgnoreCase("to") && rest.hasNext()) {
                Address address = Address.parse(rest.next(), rest.hasNext() ? rest.next() : null);
                if (address == null) {
                    throw CommandException.syntax();
                }
                target = state.find(group.followers, address);
                if (target == null) {
                    throw new CommandException("NOGOODSLAVE " + address + " is not a known replica");
                }
            } else {
                throw CommandException.syntax();
            }
        }
        return new Failover.Request(coordinated, target);
    }

    /** SENTINEL SET, with the words after the name. */
    public void set(String name, List<String> words, Predicate<String> isExecutable) {
        Group group = state.group(name);
        List<Runnable> changes = new ArrayList<>();
        int at = 0;
        while (at < words.size()) {
            String option = words.get(at).toLowerCase(Locale.ROOT);
            int count = GroupOptions.valueCount(option);
            if (count == 0 || at + count >= words.size()) {
                throw CommandException.error(
                        "Unknown option or number of arguments for SENTINEL SET '" + words.get(at) + "'");
            }
            List<String> values = words.subList(at + 1, at + 1 + count);
            if (GroupOptions.isScript(option)) {
                checkScript(values.getFirst(), isExecutable);
            }
            changes.add(group.options.prepare(option, values));
            changes.add(() -> changed(group, option, values));
            at += 1 + count;
        }
        changes.forEach(Runnable::run);
    }

    private void checkScript(String path, Predicate<String> isExecutable) {
        if (state.options.isOn(GlobalOptions.DENY_SCRIPTS_RECONFIG)) {
            throw CommandException.error(
                    "Reconfiguration of scripts path is denied for security reasons. Check the deny-scripts-reconfig configuration directive in your Sentinel configuration");
        }
        if (!path.isEmpty() && !isExecutable.test(path)) {
            throw CommandException.error("Script seems non existing or non executable");
        }
    }

    private void changed(Group group, String option, List<String> values) {
        state.unsaved = true;
        String shown = option.equals("auth-pass") ? "******" : String.join(" ", values);
        state.alert("+set", group, state.describe(group.primary) + " " + option + " " + shown);
        if (option.startsWith("auth-")) {
            wire.disconnect(group.primary);
            group.followers.forEach(wire::disconnect);
        }
    }

    /** Checks one pair of SENTINEL CONFIG SET, and returns the change for when every other one has passed too. */
    public Runnable prepareOption(String option, String value) {
        if (!state.options.exists(option) || option.equals(GlobalOptions.DENY_SCRIPTS_RECONFIG)) {
            throw CommandException.error("Invalid argument '" + option + "' to SENTINEL CONFIG SET");
        }
        Runnable change = state.options.prepare(option, value);
        return () -> {
            change.run();
            state.unsaved = true;
            if (option.startsWith("sentinel-")) {
                state.groups.values().forEach(group -> group.sentinels.forEach(wire::disconnect));
            }
        };
    }

    /** SENTINEL DEBUG, with pairs of period and milliseconds. */
    public void setPeriods(List<String> words) {
        Map<Period, Long> periods = new EnumMap<>(Period.class);
        for (int at = 0; at < words.size(); at += 2) {
            String name = words.get(at);
            Period period = Stream.of(Period.values())
                    .filter(each -> each.label().equalsIgnoreCase(name))
                    .findFirst()
                    .orElse(null);
            if (period == null || at + 1 == words.size()) {
                throw CommandException.error("Unknown option or number of arguments for SENTINEL DEBUG '" + name + "'");
            }
            String value = words.get(at + 1);
            periods.put(
                    period,
                    Numbers.atLeast(1, value, "Invalid argument '" + value + "' for SENTINEL DEBUG '" + name + "'"));
        }
        state.periods.putAll(periods);
    }

    public Reply simulateFailures(List<String> words) {
        List<String> points =
                words.stream().map(word -> word.toLowerCase(Locale.ROOT)).toList();
        if (points.contains("help")) {
            return Reply.texts(CRASH_POINTS.stream().sorted().toList());
        }
        if (!CRASH_POINTS.containsAll(points)) {
            throw CommandException.error("Unknown failure simulation specified");
        }
        state.simulatedFailures.clear();
        state.simulatedFailures.addAll(points);
        return Reply.OK;
    }

    public void flushConfig() {
        state.unsaved = true;
    }
}
