package io.slotwright.node.sentinel;

import java.util.ArrayList;
import java.util.List;

/** A simulated process that others connect to. */
abstract class Machine {
    static final int PORT = 6379;

    final World world;
    final int index;
    final Address address;
    final List<Socket> sockets = new ArrayList<>();
    boolean up = true;
    long frozenUntilMs;

    Machine(World world) {
        this.world = world;
        this.index = world.machines.size();
        this.address = new Address("10.0.0." + index, PORT);
    }

    boolean isRunning() {
        return up && world.time.nowMs() >= frozenUntilMs;
    }

    abstract Reply execute(Socket from, List<String> command);

    void crash() {
        up = false;
        List.copyOf(sockets).forEach(Socket::close);
    }

    abstract void restart();
}
