package io.slotwright.node.sentinel;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Words;
import io.slotwright.node.sentinel.SentinelEffects.Action;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The state that the parts of the protocol share, and the actions that they have asked for so far. */
final class SentinelState {
    /** Bounds what hellos and INFO replies can make a sentinel connect to, for each monitored name. */
    static final int MAX_INSTANCES = 1024;

    final RandomGenerator random;
    final Map<String, Group> groups = new LinkedHashMap<>();
    final GlobalOptions options = new GlobalOptions();
    final Map<Period, Long> periods = new EnumMap<>(Period.class);
    final Set<String> simulatedFailures = new HashSet<>();
    final List<Action> actions = new ArrayList<>();
    final int port;

    String myId;
    String ownPassword = "";
    long currentEpoch;
    long nowMs;
    long tiltSinceMs;
    boolean unsaved = true;

    private final HostLookup lookup;

    SentinelState(int port, HostLookup lookup, RandomGenerator random, long nowMs) {
        this.port = port;
        this.lookup = lookup;
        this.random = random;
        this.nowMs = nowMs;
        byte[] id = new byte[20];
        random.nextBytes(id);
        myId = HexFormat.of().formatHex(id);
    }

    static boolean isId(String text) {
        return text.length() == 40 && text.chars().allMatch(Character::isLetterOrDigit) && Words.isPrintableWord(text);
    }

    Group group(String name) {
        Group group = groups.get(name);
        if (group == null) {
            throw CommandException.error("No such master with that name");
        }
        return group;
    }

    String peerPassword() {
        String password = options.get("sentinel-pass");
        return password.isEmpty() ? ownPassword : password;
    }

    long period(Period period) {
        return periods.getOrDefault(period, period.defaultMs);
    }

    long since(long thenMs) {
        return nowMs - thenMs;
    }

    /** In TILT the sentinel distrusts its own timing: it goes on watching, but neither judges nor acts. */
    boolean isTilted() {
        return tiltSinceMs != 0;
    }

    void adoptEpoch(long epoch) {
        if (epoch > currentEpoch) {
            currentEpoch = epoch;
            unsaved = true;
            event("+new-epoch", Long.toString(epoch), true);
        }
    }

    /** Whether the host is allowed: a name is only under {@code resolve-hostnames}. */
    boolean permits(Address address) {
        return options.isOn("resolve-hostnames") || Address.isLiteral(address.host());
    }

    /** Whether the address can be compared with others by now, so that one server is not taken for two. */
    boolean isResolved(Address address) {
        return permits(address) && lookup.ipOf(address.host()) != null;
    }

    boolean same(@Nullable Address one, Address other) {
        if (one == null || one.port() != other.port()) {
            return false;
        }
        if (one.host().equalsIgnoreCase(other.host())) {
            return true;
        }
        String ip = lookup.ipOf(one.host());
        return ip != null && ip.equals(lookup.ipOf(other.host()));
    }

    @Nullable
    Instance find(List<Instance> instances, Address address) {
        return instances.stream()
                .filter(instance -> same(instance.address, address))
                .findFirst()
                .orElse(null);
    }

    /** The address as others are told it: by name only under {@code announce-hostnames}. */
    Address announced(Address address) {
        String ip = options.isOn("announce-hostnames") || Address.isLiteral(address.host())
                ? null
                : lookup.ipOf(address.host());
        return ip == null ? address : new Address(ip, address.port());
    }

    String nameOf(Instance instance) {
        return switch (instance.kind) {
            case MASTER -> instance.group.name;
            case SLAVE -> announced(instance.address).toString();
            case SENTINEL -> instance.runId;
        };
    }

    private void event(String type, String text, boolean important) {
        actions.add(new SentinelEffects.Event(type, text, important));
    }

    /** An important event about the sentinel itself. */
    void announce(String type, String text) {
        event(type, text, true);
    }

    /** An important event, which also runs the group's notification script. */
    void alert(String type, Group group, String text) {
        event(type, text, true);
        String script = group.options.text(GroupOptions.NOTIFICATION_SCRIPT);
        if (!script.isEmpty()) {
            runScript(script, type, text);
        }
    }

    void alert(String type, Instance instance) {
        alert(type, instance.group, describe(instance));
    }

    void notice(String type, Instance instance) {
        notice(type, instance, "");
    }

    void notice(String type, Instance instance, String suffix) {
        event(type, describe(instance) + suffix, false);
    }

    String describe(Instance instance) {
        String text = instance.kind.label() + " " + nameOf(instance) + " "
                + announced(instance.address).words();
        Group group = instance.group;
        return instance.kind == Instance.Kind.MASTER
                ? text
                : text + " @ " + group.name + " "
                        + announced(group.primary.address).words();
    }

    void runReconfigScript(Group group, String role, Address to) {
        String script = group.options.text(GroupOptions.RECONFIG_SCRIPT);
        if (!script.isEmpty()) {
            Address old = announced(group.primary.address);
            Address next = announced(to);
            runScript(
                    script,
                    group.name,
                    role,
                    "start",
                    old.host(),
                    Integer.toString(old.port()),
                    next.host(),
                    Integer.toString(next.port()));
        }
    }

    private void runScript(String... command) {
        actions.add(new SentinelEffects.RunScript(
                List.of(command), period(Period.SCRIPT_MAX_RUNTIME), period(Period.SCRIPT_RETRY_DELAY)));
    }

    void maybeCrash(String point) {
        if (simulatedFailures.contains(point)) {
            actions.add(new SentinelEffects.Crash());
        }
    }
}
