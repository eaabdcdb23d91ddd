package io.slotwright.node.sentinel;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The messages by which sentinels find each other and spread the newest configuration. */
final class Hellos {
    private static final int FIELDS = 8;

    private final SentinelState state;
    private final Wire wire;
    private final Roster roster;

    Hellos(SentinelState state, Wire wire, Roster roster) {
        this.state = state;
        this.wire = wire;
        this.roster = roster;
    }

    void maybeSend(Instance to) {
        Connection connection = to.commands;
        if (connection == null || state.since(to.helloSentAtMs) < state.period(Period.PUBLISH_PERIOD)) {
            return;
        }
        Group group = to.group;
        String ip = state.options.get("announce-ip");
        String port = state.options.get("announce-port");
        Address primary = state.announced(group.currentAddress());
        String hello = String.join(
                ",",
                ip.isEmpty() ? connection.localIp : ip,
                port.equals("0") ? Integer.toString(state.port) : port,
                state.myId,
                Long.toString(state.currentEpoch),
                group.name,
                primary.host(),
                Integer.toString(primary.port()),
                Long.toString(group.configEpoch));
        if (wire.ask(to, reply -> {}, "PUBLISH", Wire.HELLO_CHANNEL, hello)) {
            to.helloSentAtMs = state.nowMs;
        }
    }

    void handle(String hello) {
        List<String> fields = List.of(hello.split(",", FIELDS + 1));
        if (fields.size() != FIELDS) {
            return;
        }
        Address from = Address.parse(fields.get(0), fields.get(1));
        String id = fields.get(2);
        Group group = state.groups.get(fields.get(4));
        Address primary = Address.parse(fields.get(5), fields.get(6));
        if (group == null
                || from == null
                || primary == null
                || !SentinelState.isId(id)
                || id.equals(state.myId)
                || !state.isResolved(from)) {
            return;
        }
        Instance sender = identify(group, from, id);
        if (sender == null) {
            return;
        }
        sender.helloHeardAtMs = state.nowMs;
        long configEpoch = Numbers.parse(fields.get(7), 0);
        state.adoptEpoch(Math.max(configEpoch, Numbers.parse(fields.get(3), 0)));
        if (configEpoch > group.configEpoch && state.permits(primary)) {
            adopt(group, sender, primary, configEpoch);
        }
    }

    private @Nullable Instance identify(Group group, Address from, String id) {
        Instance known = state.find(group.sentinels, from);
        if (known != null && known.runId.equals(id)) {
            return known;
        }
        Instance added = roster.addSentinel(group, from, id);
        if (added != null) {
            state.notice("+sentinel", added);
        }
        return added;
    }

    private void adopt(Group group, Instance sender, Address primary, long configEpoch) {
        group.configEpoch = configEpoch;
        state.unsaved = true;
        if (!state.same(group.primary.address, primary)) {
            state.alert("+config-update-from", sender);
            state.runReconfigScript(group, "observer", primary);
            roster.switchPrimary(group, primary);
        } else if (group.failover != null && group.failover.epoch <= configEpoch) {
            // Finishing it would put an older decision over a newer one.
            group.failover = null;
        }
    }
}
