package io.slotwright.operator.simulation;

import io.slotwright.operator.act.Statuses;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.plan.Goal;
import io.slotwright.operator.plan.Plan;
import io.slotwright.operator.plan.Plan.Action;
import io.slotwright.operator.settings.Settings;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.stream.Collectors;

/**
 * One seeded run of a planner against spec edits, pod losses, partitions and its own death. Only the loss of a pod may
 * take a key's last copy. Once the faults stop, the cluster must come to meet the spec and serve every key that is left.
 */
final class Simulation {
    private static final int STORMY_ROUNDS = 120;
    private static final int MAX_CALM_ROUNDS = 1500;
    private static final int TRACE_LINES = 40;

    private final long seed;
    private final Random random;
    private final BiFunction<Goal, Observation, Plan> planner;
    private final ClusterSpec spec = new ClusterSpec();
    private final World world;
    private final Deque<String> trace = new ArrayDeque<>();
    private final BitSet survivors = new BitSet();
    private ClusterStatus status = new ClusterStatus();
    private int revisions;

    Simulation(long seed, BiFunction<Goal, Observation, Plan> planner) {
        this.seed = seed;
        this.planner = planner;
        // Random's first numbers hardly differ between neighbouring seeds.
        random = new Random(new SplittableRandom(seed).nextLong());
        spec.mode = random.nextInt(5) == 0 ? Mode.Standalone : Mode.Cluster;
        world = new World(spec.mode == Mode.Cluster, random);
        editShape();
    }

    /** Returns the end of its trace. */
    List<String> run() {
        for (int round = 0; round < STORMY_ROUNDS; round++) {
            disturb();
            round(random.nextInt(5) == 0);
        }
        log("calm");
        world.pods.forEach(pod -> pod.cutOff = false);
        if (world.revision == World.BAD_REVISION) {
            world.revision = ++revisions;
        }
        int rounds = 0;
        while (!round(false).findings().isEmpty()) {
            require(
                    ++rounds < MAX_CALM_ROUNDS,
                    "it does not converge: " + Statuses.message(status, ClusterStatus.READY));
        }
        checkSpecIsMet();
        return List.copyOf(trace);
    }

    private void disturb() {
        Optional<Server> victim = world.pods.isEmpty()
                ? Optional.empty()
                : Optional.of(world.pods.get(random.nextInt(world.pods.size())));
        switch (random.nextInt(50)) {
            case 0, 1 -> editShape();
            case 2 -> {
                world.revision = random.nextInt(4) == 0 ? World.BAD_REVISION : ++revisions;
                log("revision " + world.revision);
            }
            case 3, 4 -> victim.ifPresent(this::lose);
            case 5 ->
                victim.ifPresent(pod -> {
                    log("cut off " + pod);
                    pod.cutOff = true;
                });
            case 6, 7, 8, 9, 10 -> {
                log("partitions heal");
                world.pods.forEach(pod -> pod.cutOff = false);
            }
            default -> {}
        }
    }

    private void editShape() {
        spec.replicas = spec.mode == Mode.Cluster ? 1 + random.nextInt(5) : 1;
        spec.followersPerShard = random.nextInt(3);
        log(spec.replicas + " shards with " + spec.followersPerShard + " followers");
    }

    /** A key survives only in its own shard. What a follower elsewhere has not yet deleted is no copy. */
    private void lose(Server pod) {
        log("lose " + pod);
        world.remove(pod);
        BitSet lost = (BitSet) pod.keys.clone();
        world.pods.stream()
                .filter(each -> each.running && !each.leaving && each.member.shard() == pod.member.shard())
                .filter(each -> each.member.index() < world.sizes.getOrDefault(each.member.shard(), 0))
                .forEach(each -> lost.andNot(each.keys));
        survivors.andNot(lost);
    }

    private Plan round(boolean operatorDies) {
        world.tick();
        checkCopies("a sync or a pod's end");
        Goal goal = new Goal("c", spec, Settings.defaults(spec), null, List.of(), status);
        Plan plan = planner.apply(goal, new Lookout(world).observe());
        List<Action> actions = new ArrayList<>(plan.actions());
        Collections.shuffle(actions, random);
        for (Action action : actions) {
            if (!operatorDies || random.nextBoolean()) {
                log(action.why().message() + (operatorDies ? " (dying)" : ""));
                new Hands(world, random).take(action.step(), operatorDies);
                checkCopies(action.why().message());
            }
        }
        if (!operatorDies) {
            status = Statuses.after(status, plan, plan.findings(), 1, Instant.EPOCH);
            if (plan.findings().isEmpty()) {
                fillEverySlot();
            }
        }
        return plan;
    }

    /** Clients write whenever the cluster is ready, but never a key that is already on record. */
    private void fillEverySlot() {
        for (Server primary :
                world.answering().stream().filter(each -> each.primary).toList()) {
            BitSet fresh = world.clustered ? (BitSet) primary.slots.clone() : all();
            fresh.andNot(survivors);
            primary.keys.or(fresh);
            primary.offset += fresh.cardinality();
            survivors.or(fresh);
        }
        world.flush();
    }

    private static BitSet all() {
        BitSet all = new BitSet();
        all.set(0, Slots.COUNT);
        return all;
    }

    private void checkCopies(String cause) {
        BitSet lost = (BitSet) survivors.clone();
        lost.andNot(world.keptKeys());
        require(lost.isEmpty(), "the last copy of " + lost.cardinality() + " keys went with: " + cause);
    }

    private void checkSpecIsMet() {
        List<Server> primaries = world.pods.stream().filter(pod -> pod.primary).toList();
        require(primaries.size() == spec.replicas, "the primaries are " + primaries);
        require(world.pods.size() == spec.replicas * (1 + spec.followersPerShard), "the pods are " + world.pods);
        for (Server pod : world.pods) {
            require(pod.revision == world.revision, pod + " is outdated");
            require(
                    pod.primary || (pod.linkUp() && pod.upstream.member.shard() == pod.member.shard()),
                    pod + " is astray");
            require(!world.clustered || pod.known.size() == world.pods.size() - 1, pod + " knows " + pod.known);
        }
        for (Server primary : primaries) {
            BitSet served = world.clustered ? primary.slots : all();
            int extra = served.cardinality() - Slots.COUNT / spec.replicas;
            require(extra == 0 || extra == 1, primary + " has " + served.cardinality() + " slots");
            require(primary.keys.equals(served), primary + " does not hold the keys of its slots");
            require(primary.migrating.isEmpty() && primary.importing.isEmpty(), primary + " has open slots");
        }
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            String state = world.pods.stream()
                    .map(pod -> "%s follows %s, synced %b, %d slots, %d keys, running %b"
                            .formatted(
                                    pod,
                                    pod.upstream,
                                    pod.synced,
                                    pod.slots.cardinality(),
                                    pod.keys.cardinality(),
                                    pod.running))
                    .collect(Collectors.joining("\n"));
            throw new AssertionError(
                    "seed " + seed + ": " + otherwise + "\n" + String.join("\n", trace) + "\n" + state);
        }
    }

    private void log(String line) {
        trace.add(line);
        if (trace.size() > TRACE_LINES) {
            trace.removeFirst();
        }
    }
}
