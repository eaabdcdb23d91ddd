package io.slotwright.node.sentinel;

import java.util.List;

/** As much of a Redis server as a sentinel can see. */
final class SimulatedServer extends Machine {
    Address primary;
    long clientsDroppedAtMs;
    long offset = 100;
    int priority = 100;
    boolean awaitingRole;

    private int starts;
    private long linkedAtMs;

    SimulatedServer(World world, Address primary) {
        super(world);
        this.primary = primary;
    }

    boolean leads() {
        return primary == null && !awaitingRole;
    }

    private boolean isLinkedTo(SimulatedServer other) {
        return other.address.equals(primary)
                && up
                && other.up
                && !other.awaitingRole
                && world.weather.connects(index, other.index);
    }

    /** Replication, in one step. */
    void catchUp() {
        for (SimulatedServer other : world.servers) {
            if (isLinkedTo(other)) {
                offset = other.offset;
                linkedAtMs = world.time.nowMs();
            }
        }
    }

    @Override
    void restart() {
        up = true;
        starts++;
    }

    void restartEmpty() {
        crash();
        restart();
        offset = 0;
        primary = null;
        awaitingRole = true;
    }

    @Override
    Reply execute(Socket from, List<String> command) {
        switch (command.getFirst()) {
            case "PING" -> {
                return new Reply.Status("PONG");
            }
            case "INFO" -> {
                return new Reply.Text(info());
            }
            case "SUBSCRIBE" -> from.subscribed = true;
            case "PUBLISH" ->
                sockets.stream()
                        .filter(socket -> socket.subscribed)
                        .forEach(socket ->
                                socket.reply(Reply.texts(List.of("message", command.get(1), command.get(2)))));
            case "SLAVEOF" -> {
                primary = Address.parse(command.get(1), command.get(2));
                awaitingRole = false;
            }
            case "FAILOVER" -> {
                SimulatedServer successor = (SimulatedServer) world.at(Address.parse(command.get(2), command.get(3)));
                successor.catchUp();
                successor.primary = null;
                primary = successor.address;
            }
            case "CLIENT" ->
                clientsDroppedAtMs = command.get(1).equals("KILL") ? world.time.nowMs() : clientsDroppedAtMs;
            case "EXEC" ->
                List.copyOf(sockets).stream().filter(socket -> socket != from).forEach(Socket::close);
            default -> {}
        }
        return Reply.OK;
    }

    private String info() {
        StringBuilder info =
                new StringBuilder("run_id:" + index + "-" + starts + "\r\nrole:" + (leads() ? "master" : "slave"));
        if (awaitingRole) {
            info.append("\r\nawaiting_role:1");
        } else if (primary != null) {
            boolean linked = world.servers.stream().anyMatch(this::isLinkedTo);
            info.append("\r\nmaster_host:" + primary.host() + "\r\nmaster_port:" + primary.port());
            info.append(
                    linked
                            ? "\r\nmaster_link_status:up"
                            : "\r\nmaster_link_down_since_seconds:" + (world.time.nowMs() - linkedAtMs) / 1000);
            info.append("\r\nslave_priority:" + priority + "\r\nslave_repl_offset:" + offset);
        }
        for (SimulatedServer follower : world.servers) {
            if (follower.isLinkedTo(this)) {
                info.append("\r\nslave" + follower.index + ":ip=" + follower.address.host() + ",port=" + PORT
                        + ",state=online");
            }
        }
        return info.toString();
    }
}
