package io.slotwright.node.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Words;
import io.slotwright.node.simulation.Seeds;
import io.slotwright.node.simulation.Timeline;
import io.slotwright.node.simulation.Weather;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Servers and sentinels on simulated time and a simulated network, with the safety rules checked at each event. */
final class World {
    static final String NAME = "cache";
    static final long DOWN_AFTER_MS = 2000;
    static final long FAILOVER_TIMEOUT_MS = 6000;

    final Timeline time = new Timeline();
    final SplittableRandom random;
    final Weather weather;
    final List<Machine> machines = new ArrayList<>();
    final List<SimulatedServer> servers = new ArrayList<>();
    final List<SimulatedSentinel> sentinels = new ArrayList<>();
    /** Who won each epoch that was put to a vote. */
    final Map<Long, Integer> leaders = new HashMap<>();

    Consumer<SimulatedSentinel> afterStep = sentinel -> {};
    long history;

    /** For each epoch, whom each sentinel voted for. */
    private final Map<Long, Map<Integer, String>> votes = new HashMap<>();

    World(long seed) {
        random = new SplittableRandom(seed);
        weather = new Weather(random.split());
    }

    /** Server 0 leads. The servers are the first machines, and the sentinels come after them. */
    World form(int serverCount, int sentinelCount, int quorum, String... moreLines) {
        for (int i = 0; i < serverCount; i++) {
            servers.add(new SimulatedServer(this, i == 0 ? null : servers.getFirst().address));
            machines.add(servers.getLast());
        }
        List<String> conf = new ArrayList<>(List.of(
                "sentinel monitor cache 10.0.0.0 6379 " + quorum,
                "sentinel down-after-milliseconds cache " + DOWN_AFTER_MS,
                "sentinel failover-timeout cache " + FAILOVER_TIMEOUT_MS));
        conf.addAll(List.of(moreLines));
        for (int i = 0; i < sentinelCount; i++) {
            sentinels.add(new SimulatedSentinel(this, directives(conf)));
            machines.add(sentinels.getLast());
        }
        sentinels.forEach(SimulatedSentinel::restart);
        replicate();
        await(
                "discovery",
                () -> sentinels.stream()
                        .allMatch(sentinel -> sentinel.group().sentinels.size() == sentinelCount - 1
                                && sentinel.group().followers.size() == serverCount - 1));
        time.runFor(1000);
        return this;
    }

    static List<List<String>> directives(List<String> lines) {
        return lines.stream()
                .map(Words::split)
                .map(words -> words.subList(1, words.size()))
                .toList();
    }

    private void replicate() {
        servers.forEach(SimulatedServer::catchUp);
        time.after(500, this::replicate);
    }

    Machine at(Address address) {
        return machines.stream()
                .filter(machine -> machine.address.equals(address))
                .findFirst()
                .orElseThrow();
    }

    long await(String what, BooleanSupplier condition) {
        return time.runUntil(what, 100, 300_000, condition);
    }

    /** Waits until all live sentinels name one primary, which leads, and every other live server follows it. */
    SimulatedServer awaitAgreement() {
        await("agreement", () -> agreedPrimary() != null);
        return agreedPrimary();
    }

    private SimulatedServer agreedPrimary() {
        List<Group> views = sentinels.stream()
                .filter(sentinel -> sentinel.up)
                .map(SimulatedSentinel::group)
                .toList();
        SimulatedServer primary = (SimulatedServer) at(views.getFirst().primary.address);
        boolean agreed = primary.up
                && primary.leads()
                && views.stream()
                        .allMatch(view -> view.failover == null
                                && view.primary.address.equals(primary.address)
                                && view.configEpoch == views.getFirst().configEpoch)
                && servers.stream()
                        .allMatch(server -> server == primary || !server.up || primary.address.equals(server.primary));
        return agreed ? primary : null;
    }

    void observe(SimulatedSentinel sentinel, SentinelEffects.Event event) {
        history = 31 * history + Objects.hash(time.nowMs(), sentinel.index, event.type(), event.text());
        if (Seeds.isReplay()) {
            System.out.println(time.nowMs() % 1_000_000 + " sentinel " + sentinel.index + ": " + event.type() + " "
                    + event.text());
        }
        Group group = sentinel.group();
        if (event.type().equals("+vote-for-leader")) {
            long epoch = group.votedInEpoch;
            assertThat(sentinel.disk)
                    .as("the saved vote")
                    .contains(List.of("leader-epoch", NAME, Long.toString(epoch)));
            assertThat(votes.computeIfAbsent(epoch, unused -> new HashMap<>()).put(sentinel.index, group.votedFor))
                    .withFailMessage("two votes in one epoch")
                    .isNull();
        } else if (event.type().equals("+elected-leader") && group.failover.request == null) {
            long epoch = group.failover.epoch;
            assertThat(leaders.put(epoch, sentinel.index))
                    .withFailMessage("two leaders in one epoch")
                    .isNull();
            assertThat(Collections.frequency(votes.get(epoch).values(), sentinel.core.state.myId))
                    .withFailMessage("a leader without a majority")
                    .isGreaterThan(sentinels.size() / 2);
        }
    }
}
