package io.slotwright.node.sentinel;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.sentinel.Instance.Kind;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Adds, drops and replaces the instances of a group. */
final class Roster {
    /**
     * The old primary may get its role, and drop its clients, before ours have heard of the switch. One that reconnects
     * in between would stay there, refused for ever, so they are dropped again this long after we announce it.
     */
    private static final long EVICTION_DELAY_MS = 1000;

    private final SentinelState state;
    private final Wire wire;

    Roster(SentinelState state, Wire wire) {
        this.state = state;
        this.wire = wire;
    }

    Group monitor(String name, String host, String port, String quorum) {
        long needed = Numbers.atLeast(-Numbers.MAX, quorum, "Invalid quorum");
        Address address = Address.parse(host, port);
        if (needed < 1) {
            throw CommandException.error("Quorum must be 1 or greater.");
        }
        if (Address.parse("host", port) == null) {
            throw CommandException.error("Invalid port number.");
        }
        if (address == null || !state.permits(address)) {
            throw CommandException.error("Invalid IP address or hostname specified");
        }
        // A hello separates its fields by commas, and an event by spaces.
        if (name.isEmpty() || name.chars().anyMatch(c -> c <= ' ' || c == ',')) {
            throw CommandException.error("A master name cannot be empty or hold spaces, commas or control characters.");
        }
        if (state.groups.containsKey(name)) {
            throw CommandException.error("Duplicate master name.");
        }
        GroupOptions options = new GroupOptions(
                needed, state.period(Period.DEFAULT_DOWN_AFTER), state.period(Period.DEFAULT_FAILOVER_TIMEOUT));
        Group group = new Group(name, address, options, state.nowMs);
        state.groups.put(name, group);
        state.unsaved = true;
        state.alert("+monitor", group, state.describe(group.primary) + " quorum " + needed);
        return group;
    }

    void remove(Group group) {
        state.alert("-monitor", group.primary);
        group.instances().forEach(wire::disconnect);
        state.groups.remove(group.name);
        state.unsaved = true;
    }

    /** Returns the new follower, or null if that address is known already. */
    @Nullable
    Instance addFollower(Group group, Address address) {
        if (state.same(group.primary.address, address) || state.find(group.followers, address) != null) {
            return null;
        }
        return add(group.followers, new Instance(group, Kind.SLAVE, address, state.nowMs));
    }

    /** Returns the new sentinel. One with the same id or address is an earlier life of it, and must not vote twice. */
    @Nullable
    Instance addSentinel(Group group, Address address, String id) {
        for (Instance old : List.copyOf(group.sentinels)) {
            if (old.runId.equals(id) || state.same(old.address, address)) {
                state.notice(
                        old.runId.equals(id) ? "+sentinel-address-switch" : "+sentinel-invalid-addr",
                        old,
                        old.runId.equals(id) ? " ip " + address.host() + " port " + address.port() + " for " + id : "");
                wire.disconnect(old);
                group.sentinels.remove(old);
            }
        }
        Instance sentinel = new Instance(group, Kind.SENTINEL, address, state.nowMs);
        sentinel.runId = id;
        return add(group.sentinels, sentinel);
    }

    private @Nullable Instance add(List<Instance> instances, Instance instance) {
        if (instances.size() >= SentinelState.MAX_INSTANCES) {
            return null;
        }
        instances.add(instance);
        state.unsaved = true;
        return instance;
    }

    /** Makes another server the primary. The old one becomes a follower, to be repointed when it is seen. */
    void switchPrimary(Group group, Address address) {
        Address old = group.primary.address;
        state.alert(
                "+switch-master",
                group,
                group.name + " " + state.announced(old).words() + " "
                        + state.announced(address).words());
        List<Address> others = new ArrayList<>(
                group.followers.stream().map(follower -> follower.address).toList());
        others.add(old);
        restart(group, address);
        group.evictions.add(new Group.Eviction(old, state.nowMs + EVICTION_DELAY_MS));
        for (Address other : others) {
            Instance follower = addFollower(group, other);
            if (follower != null) {
                state.notice("+slave", follower);
            }
        }
    }

    /** Forgets the followers and sentinels, so that only the living ones are found again. */
    void reset(Group group) {
        restart(group, group.currentAddress());
        group.sentinels.forEach(wire::disconnect);
        group.sentinels.clear();
        state.alert("+reset-master", group.primary);
    }

    private void restart(Group group, Address primary) {
        wire.disconnect(group.primary);
        group.followers.forEach(wire::disconnect);
        group.followers.clear();
        group.primary = new Instance(group, Kind.MASTER, primary, state.nowMs);
        group.sentinels.forEach(sentinel -> sentinel.saysDown = false);
        group.failover = null;
        group.agreedDownSinceMs = 0;
        group.retryAtMs = 0;
        state.unsaved = true;
    }
}
