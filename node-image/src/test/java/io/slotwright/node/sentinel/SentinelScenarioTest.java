package io.slotwright.node.sentinel;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.simulation.Seeds;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Times here are simulated, so they are exact. */
class SentinelScenarioTest {
    @Test
    void promotesAFollowerAndRepointsTheRestAndTheOldPrimary() {
        Seeds.run(10, seed -> {
            World world = new World(seed).form(3, 3, 2);
            world.servers.getFirst().crash();
            long tookMs = world.await(
                    "a promotion", () -> world.servers.stream().anyMatch(server -> server.up && server.leads()));
            assertThat(tookMs).isBetween(World.DOWN_AFTER_MS, World.DOWN_AFTER_MS + 1000);
            SimulatedServer successor = world.awaitAgreement();
            world.servers.getFirst().restart();
            assertThat(world.awaitAgreement()).isSameAs(successor);
            assertThat(world.leaders).hasSize(1);
        });
    }

    @ParameterizedTest
    @CsvSource({"100,100,0,1", "100,100,5,2", "50,100,5,1", "0,100,-5,2"})
    void choosesByPriorityThenOffsetThenRunId(int firstPriority, int secondPriority, int secondsLead, int expected) {
        World world = new World(1).form(3, 3, 2);
        world.servers.getFirst().crash();
        world.servers.get(1).priority = firstPriority;
        world.servers.get(2).priority = secondPriority;
        world.servers.get(2).offset += secondsLead;
        assertThat(world.awaitAgreement().index).isEqualTo(expected);
    }

    @Test
    void aMinorityNeverFailsOverEvenWithAQuorumOfOne() {
        World world = new World(1).form(2, 3, 1);
        world.weather.partition(Set.of(1, 2), 5, false);
        world.time.runFor(120_000);
        assertThat(world.sentinels.getFirst().events)
                .contains("+odown", "+try-failover", "-failover-abort-not-elected");
        assertThat(world.leaders).isEmpty();
        assertThat(world.servers.get(1).leads()).isFalse();
    }

    @Test
    void aTiltedSentinelWaitsBeforeItActs() {
        World world = new World(1).form(2, 1, 1);
        world.sentinels.getFirst().clockSkewMs += 3000;
        world.servers.getFirst().crash();
        assertThat(world.await("a promotion", world.servers.get(1)::leads))
                .isGreaterThanOrEqualTo(Period.TILT_PERIOD.defaultMs);
        assertThat(world.sentinels.getFirst().events).containsSubsequence("+tilt", "-tilt", "+sdown");
    }

    @Test
    void aPrimaryThatReturnsEmptyIsReplacedAndRefilled() {
        World world = new World(1).form(3, 3, 2);
        world.servers.getFirst().restartEmpty();
        assertThat(world.await("a promotion", () -> world.servers.stream().anyMatch(SimulatedServer::leads)))
                .isLessThan(World.DOWN_AFTER_MS);
        assertThat(world.awaitAgreement().index).isNotZero();
        world.time.runFor(1000);
        assertThat(world.servers).allMatch(server -> server.offset == 100);
    }

    /** It may be made a follower before the last sentinel has spoken, and a client of that one would stay on it. */
    @Test
    void theOldPrimarysClientsAreDroppedAfterEverySentinelHasAnnouncedTheNewOne() {
        Seeds.run(20, seed -> {
            World world = new World(seed).form(3, 3, 2);
            SimulatedServer old = world.servers.getFirst();
            old.restartEmpty();
            world.await(
                    "every announcement",
                    () -> world.sentinels.stream().allMatch(sentinel -> sentinel.events.contains("+switch-master")));
            long announcedAtMs = world.time.nowMs();
            world.time.runFor(5000);
            assertThat(old.clientsDroppedAtMs).isGreaterThan(announcedAtMs + 500);
        });
    }

    @Test
    void anEmptyFollowerIsNeverPromoted() {
        World world = new World(1).form(2, 3, 2);
        world.servers.getFirst().crash();
        world.servers.get(1).restartEmpty();
        world.time.runFor(60_000);
        assertThat(world.servers.get(1).leads()).isFalse();
    }

    @Test
    void correctsAFollowerOfTheWrongPrimary() {
        World world = new World(1).form(3, 3, 2);
        world.servers.get(2).primary = world.servers.get(1).address;
        assertThat(world.awaitAgreement().index).isZero();
    }

    @Test
    void aCoordinatedFailoverGoesToTheNamedFollowerWithEveryWrite() {
        World world = new World(1).form(3, 3, 2, "sentinel client-reconfig-script cache /reconfigure");
        SimulatedSentinel sentinel = world.sentinels.getFirst();
        world.servers.getFirst().offset = 999;
        sentinel.step(core ->
                core.admin(sentinel.clockMs()).failover(World.NAME, List.of("COORDINATED", "TO", "10.0.0.2", "6379")));
        assertThat(world.awaitAgreement().index).isEqualTo(2);
        assertThat(world.servers.get(2).offset).isEqualTo(999);
        assertThat(sentinel.events).contains("/reconfigure cache leader start 10.0.0.0 6379 10.0.0.2 6379");
        assertThat(world.sentinels.getLast().events)
                .contains("/reconfigure cache observer start 10.0.0.0 6379 10.0.0.2 6379");

        world.time.runFor(5000);
        assertThat(world.servers.getFirst().clientsDroppedAtMs)
                .as("the old primary's clients are dropped again once all have heard of the new one")
                .isGreaterThan(world.servers.get(2).clientsDroppedAtMs + 2000);
    }

    @Test
    void resetDropsTheDeadAndFindsTheLivingAgain() {
        World world = new World(1).form(2, 4, 2);
        SimulatedSentinel sentinel = world.sentinels.getFirst();
        world.sentinels.getLast().crash();
        sentinel.step(core -> core.admin(sentinel.clockMs()).reset(name -> true));
        world.time.runFor(5000);
        assertThat(sentinel.group().sentinels).hasSize(2);
        assertThat(sentinel.group().followers).hasSize(1);
    }
}
