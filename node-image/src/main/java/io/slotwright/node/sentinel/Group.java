package io.slotwright.node.sentinel;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** One monitored name: its primary, its followers, and the other sentinels that watch it. */
final class Group {
    final String name;
    final GroupOptions options;
    final List<Instance> followers = new ArrayList<>();
    final List<Instance> sentinels = new ArrayList<>();

    Instance primary;
    /** The epoch of the failover that made this primary. The greatest one wins among sentinels. */
    long configEpoch;

    /** Who got this sentinel's last vote; empty after a restart, when only its epoch is known. */
    String votedFor = "";

    long votedInEpoch;
    long agreedDownSinceMs;
    /** No failover starts here before this time. */
    long retryAtMs;

    @Nullable
    Failover failover;

    /** Former primaries whose clients are still to be dropped, in order of time. */
    final Queue<Eviction> evictions = new PriorityQueue<>(Comparator.comparingLong(Eviction::atMs));

    /** When to drop the clients of a server. */
    record Eviction(Address server, long atMs) {}

    Group(String name, Address address, GroupOptions options, long nowMs) {
        this.name = name;
        this.options = options;
        this.primary = new Instance(this, Instance.Kind.MASTER, address, nowMs);
    }

    List<Instance> instances() {
        List<Instance> all = new ArrayList<>(List.of(primary));
        all.addAll(followers);
        all.addAll(sentinels);
        return all;
    }

    boolean isAgreedDown() {
        return agreedDownSinceMs != 0;
    }

    /** Where clients should write: the promoted follower as soon as it leads, though the failover is not over. */
    Address currentAddress() {
        return failover != null && failover.step == Failover.Step.RECONF_SLAVES && failover.promoted != null
                ? failover.promoted.address
                : primary.address;
    }

    /** A majority of all the sentinels ever seen, reachable or not. */
    int majority() {
        return (sentinels.size() + 1) / 2 + 1;
    }
}
