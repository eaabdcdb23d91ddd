package io.slotwright.node.simulation;

import java.util.HashSet;
import java.util.Set;
import java.util.random.RandomGenerator;

/** What the network does to packets between numbered machines: delay, loss and partitions in either direction. */
public final class Weather {
    private static final long RETRANSMIT_MS = 200;

    private record Route(int from, int to) {}

    private final RandomGenerator random;
    private final Set<Route> cut = new HashSet<>();
    private int maxDelayMs = 2;
    private double loss;

    public Weather(RandomGenerator random) {
        this.random = random;
    }

    public void degrade(int newMaxDelayMs, double newLoss) {
        maxDelayMs = newMaxDelayMs;
        loss = newLoss;
    }

    /** A packet's time in flight. TCP turns a lost packet into a late one. */
    public long delayMs() {
        long delayMs = 1L + random.nextInt(maxDelayMs);
        return loss > 0 && random.nextDouble() < loss ? delayMs + RETRANSMIT_MS * (1 + random.nextInt(4)) : delayMs;
    }

    /** Whether a connection now gives up, losing all that is in flight on it. */
    public boolean resets() {
        return loss > 0 && random.nextDouble() < loss / 10;
    }

    public boolean passes(int from, int to) {
        return cut.isEmpty() || !cut.contains(new Route(from, to));
    }

    public boolean connects(int one, int other) {
        return passes(one, other) && passes(other, one);
    }

    /** Cuts the packets from a group to all other machines and, unless one-way, those coming back. */
    public void partition(Set<Integer> group, int machines, boolean oneWay) {
        for (int inside : group) {
            for (int outside = 0; outside < machines; outside++) {
                if (!group.contains(outside)) {
                    cut.add(new Route(inside, outside));
                    if (!oneWay) {
                        cut.add(new Route(outside, inside));
                    }
                }
            }
        }
    }

    public void partitionAtRandom(int machines) {
        Set<Integer> group = new HashSet<>();
        for (int picks = 1 + random.nextInt(machines - 1); picks > 0; picks--) {
            group.add(random.nextInt(machines));
        }
        partition(group, machines, random.nextBoolean());
    }

    public void reconnect() {
        cut.clear();
    }

    public void heal() {
        reconnect();
        degrade(2, 0);
    }
}
