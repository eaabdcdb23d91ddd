package io.slotwright.operator.simulation;

import io.slotwright.operator.observe.Inventory.Stage;
import io.slotwright.operator.observe.MemberId;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A model of Kubernetes and of the servers, which moves on by chance: pods start and stop, followers sync, gossip
 * spreads and elections are held, each after some delay. No pod has a volume, so every copy is in memory.
 */
final class World {
    /** Pods of this revision never start. */
    static final int BAD_REVISION = -1;

    final boolean clustered;
    final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    final Map<Integer, Stage> stages = new TreeMap<>();
    final List<Server> pods = new ArrayList<>();

    /** Every server that ever was, since others remember it. */
    final Map<String, Server> everyone = new LinkedHashMap<>();

    int revision;
    long epoch;

    private final Random random;

    World(boolean clustered, Random random) {
        this.clustered = clustered;
        this.random = random;
    }

    void tick() {
        for (Server pod : List.copyOf(pods)) {
            pod.leaving |= pod.member.index() >= sizes.getOrDefault(pod.member.shard(), 0);
            if (pod.leaving && soon()) {
                remove(pod);
            } else if (!pod.running && !pod.leaving && pod.revision != BAD_REVISION && soon()) {
                pod.running = true;
            }
        }
        sizes.forEach((shard, size) -> IntStream.range(0, size)
                .mapToObj(index -> new MemberId(shard, index))
                .filter(id -> pod(id).isEmpty() && soon())
                .forEach(this::create));
        stages.replaceAll((_, stage) ->
                stage != Stage.EXPIRED && soon() ? (stage == Stage.LISTED ? Stage.RETIRED : Stage.EXPIRED) : stage);
        for (Server server : answering()) {
            replicate(server);
            if (clustered) {
                gossip(server);
                elect(server);
            }
        }
    }

    private boolean soon() {
        return random.nextInt(3) == 0;
    }

    private void create(MemberId id) {
        Server server = new Server(id, everyone.size(), revision, clustered);
        server.epoch = ++epoch;
        pods.add(server);
        everyone.put(server.id, server);
    }

    void remove(Server pod) {
        pods.remove(pod);
        pod.running = false;
        pod.gone = true;
    }

    /** A full sync replaces whatever the follower had. */
    private void replicate(Server follower) {
        Server upstream = follower.upstream;
        if (upstream != null && upstream.answers() && upstream.primary && (follower.synced || soon())) {
            follower.synced = true;
            // A primary pings its followers, so even an empty one has a history.
            upstream.offset = Math.max(2, upstream.offset);
            follower.offset = upstream.offset;
            follower.keys.clear();
            follower.keys.or(upstream.keys);
        }
    }

    /** Writes reach the followers that are in sync at once; what lag can lose is not the planner's doing. */
    void flush() {
        answering().stream().filter(Server::linkUp).forEach(this::replicate);
    }

    private void gossip(Server server) {
        for (String id : List.copyOf(server.known)) {
            Server peer = everyone.get(id);
            if (peer.answers() && peer.known.contains(server.id) && soon()) {
                peer.known.stream()
                        .filter(other ->
                                !other.equals(server.id) && everyone.get(other).answers())
                        .forEach(server.known::add);
            }
        }
    }

    /** Only a follower that misses nothing wins, so that any loss is the planner's. */
    private void elect(Server follower) {
        Server old = follower.upstream;
        if (old != null
                && !old.answers()
                && !old.slots.isEmpty()
                && follower.synced
                && follower.offset == old.offset
                && hasMajority()
                && soon()) {
            promote(follower);
        }
    }

    boolean hasMajority() {
        List<Server> owners =
                everyone.values().stream().filter(each -> !each.slots.isEmpty()).toList();
        return owners.stream().filter(Server::answers).count() * 2 > owners.size();
    }

    /** The marks of open moves do not pass to the heir. On the bus, the others of the shard follow it by themselves. */
    void promote(Server heir) {
        Server old = heir.upstream;
        heir.upstream = null;
        heir.primary = true;
        heir.epoch = ++epoch;
        if (old != null && clustered) {
            boolean hadSlots = !old.slots.isEmpty();
            heir.slots.or(old.slots);
            old.slots.clear();
            pods.stream()
                    .filter(other -> hadSlots && (other == old || other.upstream == old))
                    .forEach(other -> other.follow(heir));
        }
    }

    Optional<Server> pod(MemberId id) {
        return pods.stream().filter(pod -> pod.member.equals(id)).findFirst();
    }

    List<Server> answering() {
        return pods.stream().filter(Server::answers).toList();
    }

    /** The keys of which a copy exists that is not about to be stopped. */
    BitSet keptKeys() {
        BitSet kept = new BitSet();
        pods.stream()
                .filter(pod -> pod.running && !pod.leaving)
                .filter(pod -> pod.member.index() < sizes.getOrDefault(pod.member.shard(), 0))
                .forEach(pod -> kept.or(pod.keys));
        return kept;
    }
}
