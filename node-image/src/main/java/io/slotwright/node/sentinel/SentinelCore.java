package io.slotwright.node.sentinel;

import io.slotwright.node.base.CommandException;
import java.util.List;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * One sentinel's side of the Redis Sentinel protocol.
 *
 * <p>It does no I/O, reads no clock and draws only on the random source that it is given, so a simulator can run it
 * from a seed. The caller feeds it events with the time, calls {@link #tick} every {@link #TICK_MS}, and carries out
 * {@link #takeEffects}. It is not thread-safe.
 */
public final class SentinelCore {
    public static final long TICK_MS = 100;

    final SentinelState state;
    private final Wire wire;
    private final Probes probes;
    private final Hellos hellos;
    private final Ballots ballots;
    private final Failovers failovers;
    private final SentinelConf conf;
    private final SentinelAdmin admin;
    private final SentinelReports reports;
    /** Added to the caller's time, so that the core's own never runs backwards. */
    private long clockShiftMs;

    /**
     * @param directives the {@code sentinel} lines of sentinel.conf, each without that first word
     * @param port where this sentinel listens
     * @throws IllegalArgumentException naming a directive that is wrong
     */
    public SentinelCore(
            List<List<String>> directives, int port, HostLookup lookup, RandomGenerator random, long nowMs) {
        state = new SentinelState(port, lookup, random, nowMs);
        wire = new Wire(state);
        Roster roster = new Roster(state, wire);
        probes = new Probes(state, wire, roster);
        hellos = new Hellos(state, wire, roster);
        ballots = new Ballots(state, wire);
        failovers = new Failovers(state, wire, roster, ballots);
        conf = new SentinelConf(state, roster);
        admin = new SentinelAdmin(state, wire, roster, ballots, failovers);
        reports = new SentinelReports(state);
        conf.load(directives);
    }

    /** Sets the password to give other sentinels when {@code sentinel-pass} is unset: this one's own. */
    public void setOwnPassword(String password) {
        state.ownPassword = password;
    }

    public void tick(long nowMs) {
        advance(nowMs);
        if (state.isTilted() && state.since(state.tiltSinceMs) >= state.period(Period.TILT_PERIOD)) {
            state.tiltSinceMs = 0;
            state.announce("-tilt", "#tilt mode exited");
        }
        state.groups.values().forEach(this::poll);
    }

    private void poll(Group group) {
        if (!state.isTilted()) {
            group.instances().forEach(probes::judge);
            ballots.poll(group);
            failovers.poll(group);
        }
        for (Instance instance : group.instances()) {
            wire.keepConnected(instance);
            probes.maybeProbe(instance);
            hellos.maybeSend(instance);
        }
    }

    public void connected(Connection connection, String localIp, long nowMs) {
        advance(nowMs);
        if (!connection.closed) {
            wire.connected(connection, localIp);
            probes.maybeProbe(connection.instance);
        }
    }

    public void closed(Connection connection, long nowMs) {
        advance(nowMs);
        wire.closed(connection);
    }

    public void receive(Connection connection, Reply reply, long nowMs) {
        advance(nowMs);
        if (connection.closed) {
            return;
        }
        connection.activeAtMs = state.nowMs;
        Consumer<Reply> onReply = connection.pending.poll();
        if (onReply != null) {
            onReply.accept(reply);
        } else if (reply instanceof Reply.Items(List<Reply> items)
                && items.size() == 3
                && items.get(2) instanceof Reply.Text hello) {
            hellos.handle(hello.text());
        }
        // A failover moves on with each answer rather than with the next tick.
        if (connection.instance.group.failover != null) {
            poll(connection.instance.group);
        }
    }

    /** Handles a PUBLISH to this sentinel, by which another one says hello directly. */
    public void published(String channel, String message, long nowMs) {
        advance(nowMs);
        if (!channel.equals(Wire.HELLO_CHANNEL)) {
            throw CommandException.error("Only HELLO messages are accepted by Sentinel instances.");
        }
        hellos.handle(message);
    }

    public SentinelAdmin admin(long nowMs) {
        advance(nowMs);
        return admin;
    }

    public SentinelReports reports(long nowMs) {
        advance(nowMs);
        return reports;
    }

    /** Every script that the configuration names, for the shell to check at start. */
    public List<String> scripts() {
        return state.groups.values().stream()
                .flatMap(group -> Stream.of(GroupOptions.NOTIFICATION_SCRIPT, GroupOptions.RECONFIG_SCRIPT)
                        .map(group.options::text))
                .filter(path -> !path.isEmpty())
                .toList();
    }

    private void advance(long callerMs) {
        long elapsedMs = callerMs + clockShiftMs - state.nowMs;
        if (elapsedMs < 0) {
            clockShiftMs -= elapsedMs;
        } else {
            state.nowMs += elapsedMs;
        }
        if (elapsedMs < 0 || elapsedMs > state.period(Period.TILT_TRIGGER)) {
            state.tiltSinceMs = state.nowMs;
            state.announce("+tilt", "#tilt mode entered");
        }
    }

    /** Reports that the last lines could not be saved. They are offered again, and no election rests on them. */
    public void saveFailed() {
        state.unsaved = true;
        state.groups.values().forEach(failovers::withdraw);
    }

    public SentinelEffects takeEffects() {
        SentinelEffects effects =
                new SentinelEffects(state.unsaved ? conf.directives() : null, List.copyOf(state.actions));
        state.unsaved = false;
        state.actions.clear();
        return effects;
    }
}
