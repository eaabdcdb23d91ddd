package io.slotwright.node.sentinel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.simulation.Seeds;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.random.RandomGenerator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SentinelSimulationTest {
    private static final int FAULTS = 10;

    @Test
    void staysSafeUnderFaultsAndAgreesAfterHealing() {
        AtomicInteger elections = new AtomicInteger();
        Seeds.run(200, seed -> elections.addAndGet(run(new World(seed)).leaders.size()));
        assertThat(elections.get()).as("elections that the faults caused").isGreaterThan(Seeds.isReplay() ? -1 : 40);
    }

    @Test
    void aSeedReplaysExactly() {
        long history = run(new World(7)).history;
        assertThat(run(new World(7)).history).isEqualTo(history);
        assertThat(run(new World(8)).history).isNotEqualTo(history);
    }

    @Test
    void catchesSentinelsThatForgetTheirVotes() {
        assertThatThrownBy(() -> LongStream.range(0, 200).forEach(seed -> {
                    World world = new World(seed);
                    world.afterStep = sentinel -> sentinel.group().votedInEpoch = 0;
                    run(world);
                }))
                .hasMessage("two votes in one epoch");
    }

    private static World run(World world) {
        RandomGenerator random = world.random.split();
        world.form(2 + random.nextInt(2), random.nextInt(4) == 0 ? 5 : 3, 1 + random.nextInt(2));
        for (int i = 0; i < FAULTS; i++) {
            strike(world, random);
            world.time.runFor(random.nextInt(6000));
        }
        world.weather.heal();
        world.time.runFor(15_000);
        world.awaitAgreement();
        return world;
    }

    private static void strike(World world, RandomGenerator random) {
        Machine machine = world.machines.get(random.nextInt(world.machines.size()));
        SimulatedSentinel sentinel = world.sentinels.get(random.nextInt(world.sentinels.size()));
        switch (random.nextInt(10)) {
            case 0 -> world.weather.degrade(1 + random.nextInt(400), random.nextDouble(0.2));
            case 1, 2 -> world.weather.partitionAtRandom(world.machines.size());
            case 3, 4 -> world.weather.reconnect();
            case 5 -> machine.frozenUntilMs = world.time.nowMs() + random.nextInt(6000);
            case 6 -> sentinel.clockSkewMs += random.nextInt(-5000, 5000);
            case 7 -> crash(machine, random);
            default -> crash(world.at(sentinel.group().primary.address), random);
        }
    }

    private static void crash(Machine machine, RandomGenerator random) {
        if (machine.up) {
            machine.crash();
            machine.world.time.after(10 + random.nextInt(12_000), machine::restart);
        }
    }
}
