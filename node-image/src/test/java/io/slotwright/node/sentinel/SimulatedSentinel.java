package io.slotwright.node.sentinel;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A process around the shipped core, with a sentinel.conf that survives its crashes. */
final class SimulatedSentinel extends Machine {
    SentinelCore core;
    long clockSkewMs;
    List<List<String>> disk;
    final List<String> events = new ArrayList<>();

    private final Map<Connection, Socket> byConnection = new HashMap<>();

    SimulatedSentinel(World world, List<List<String>> disk) {
        super(world);
        this.disk = disk;
    }

    long clockMs() {
        return world.time.nowMs() + clockSkewMs;
    }

    Group group() {
        return core.state.group(World.NAME);
    }

    @Override
    void restart() {
        up = true;
        byConnection.clear();
        core = new SentinelCore(disk, PORT, host -> host, world.random.split(), clockMs());
        step(started -> {});
        tickLater(core);
    }

    private void tickLater(SentinelCore owner) {
        world.time.after(SentinelCore.TICK_MS, () -> {
            if (up && core == owner) {
                if (isRunning()) {
                    step(running -> running.tick(clockMs()));
                }
                tickLater(owner);
            }
        });
    }

    void forget(Connection connection) {
        byConnection.remove(connection);
        core.closed(connection, isRunning() ? clockMs() : core.state.nowMs);
    }

    /** Gives the core an event, then carries out its effects as the real shell does: save first. */
    void step(Consumer<SentinelCore> event) {
        event.accept(core);
        SentinelEffects effects = core.takeEffects();
        if (effects.linesToSave() != null) {
            disk = effects.linesToSave();
        }
        effects.actions().forEach(this::perform);
        world.afterStep.accept(this);
    }

    private void perform(SentinelEffects.Action action) {
        switch (action) {
            case SentinelEffects.Dial dial ->
                byConnection.put(dial.connection(), new Socket(this, world.at(dial.address()), dial.connection()));
            case SentinelEffects.Send send ->
                byConnection.get(send.connection()).request(send.command());
            case SentinelEffects.Close close ->
                byConnection.get(close.connection()).close();
            case SentinelEffects.Event event -> {
                events.add(event.type());
                world.observe(this, event);
            }
            case SentinelEffects.RunScript script -> events.add(String.join(" ", script.command()));
            case SentinelEffects.Crash _ -> crash();
        }
    }

    @Override
    Reply execute(Socket from, List<String> command) {
        Reply reply = Reply.OK;
        switch (command.getFirst()) {
            case "PING" -> reply = new Reply.Status("PONG");
            case "PUBLISH" -> core.published(command.get(1), command.get(2), clockMs());
            case "SENTINEL" ->
                reply = core.admin(clockMs())
                        .isPrimaryDown(command.get(2), command.get(3), command.get(4), command.get(5));
            default -> {}
        }
        step(unchanged -> {});
        return reply;
    }
}
