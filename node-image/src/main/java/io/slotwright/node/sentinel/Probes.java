package io.slotwright.node.sentinel;

import io.slotwright.node.sentinel.Instance.Kind;
import java.util.Objects;

/** Pings every instance, reads the servers' INFO, judges who is down, and corrects a server that has the wrong role. */
final class Probes {
    private static final long ALERT_INFO_PERIOD_MS = 1000;
    /** While a promotion is awaited, clients are waiting too. */
    private static final long PROMOTION_INFO_PERIOD_MS = 50;

    private final SentinelState state;
    private final Wire wire;
    private final Roster roster;

    Probes(SentinelState state, Wire wire, Roster roster) {
        this.state = state;
        this.wire = wire;
        this.roster = roster;
    }

    void maybeProbe(Instance instance) {
        if (instance.kind != Kind.SENTINEL
                && state.since(instance.infoAskedAtMs) >= infoPeriodMs(instance)
                && wire.ask(instance, reply -> handleInfo(instance, reply), "INFO")) {
            instance.infoAskedAtMs = state.nowMs;
        }
        long pingPeriodMs = Math.min(state.period(Period.PING_PERIOD), instance.group.options.downAfterMs());
        if (state.since(instance.pingedAtMs) >= pingPeriodMs
                && wire.ask(instance, reply -> handlePong(instance, reply), "PING")) {
            instance.pingedAtMs = state.nowMs;
            if (instance.waitingSinceMs == 0) {
                instance.waitingSinceMs = state.nowMs;
            }
        }
    }

    private long infoPeriodMs(Instance server) {
        Group group = server.group;
        Failover failover = group.failover;
        if (failover != null && failover.step == Failover.Step.WAIT_PROMOTION && failover.promoted == server) {
            return PROMOTION_INFO_PERIOD_MS;
        }
        boolean unsettled = server.kind == Kind.SLAVE
                ? group.primary.isDown() || failover != null || !server.report.linkUp()
                : !server.report.leads()
                        || group.followers.isEmpty()
                        || !server.report.followers().stream().allMatch(state::isResolved);
        return Math.min(state.period(Period.INFO_PERIOD), unsettled ? ALERT_INFO_PERIOD_MS : Long.MAX_VALUE);
    }

    private void handlePong(Instance instance, Reply reply) {
        instance.answeredAtMs = state.nowMs;
        String text = switch (reply) {
            case Reply.Status status -> status.text();
            case Reply.Failure failure -> failure.text();
            default -> "";
        };
        if (text.startsWith("PONG") || text.startsWith("LOADING") || text.startsWith("MASTERDOWN")) {
            instance.availableAtMs = state.nowMs;
            instance.waitingSinceMs = 0;
            if (text.startsWith("PONG")) {
                instance.rebootedAtMs = 0;
            }
        } else if (text.startsWith("BUSY") && instance.isDown()) {
            wire.ask(instance, ignored -> {}, "SCRIPT", "KILL");
        }
    }

    private void handleInfo(Instance server, Reply reply) {
        if (!(reply instanceof Reply.Text info)) {
            return;
        }
        ServerReport before = server.report;
        ServerReport report = ServerReport.parse(info.text());
        server.report = report;
        server.infoText = info.text();
        server.infoAtMs = state.nowMs;
        if (!server.runId.isEmpty() && !server.runId.equals(report.runId())) {
            state.notice("+reboot", server);
            server.rebootedAtMs = state.nowMs;
        }
        server.runId = report.runId();
        if (!Objects.equals(before.primary(), report.primary())) {
            server.primarySinceMs = state.nowMs;
        }
        if (before.leads() != report.leads()) {
            server.roleSinceMs = state.nowMs;
            boolean expected = report.leads() == (server.kind == Kind.MASTER);
            state.notice(expected ? "+role-change" : "-role-change", server, " new reported role is " + report.role());
        }
        if (server.kind == Kind.MASTER) {
            discoverFollowers(server.group, report);
        } else if (!state.isTilted()) {
            maybeCorrect(server);
        }
    }

    private void discoverFollowers(Group group, ServerReport report) {
        for (Address address : report.followers()) {
            Instance added = state.isResolved(address) ? roster.addFollower(group, address) : null;
            if (added != null) {
                state.notice("+slave", added);
            }
        }
    }

    /** The waits give a newer configuration, of which the server may be the first sign, time to reach us. */
    private void maybeCorrect(Instance follower) {
        Group group = follower.group;
        ServerReport report = follower.report;
        if (group.failover != null || !looksSane(group.primary) || follower.isDown()) {
            return;
        }
        if (report.leads()) {
            long waitMs = 4 * state.period(Period.PUBLISH_PERIOD);
            if (state.since(Math.max(follower.roleSinceMs, follower.recoveredAtMs)) > waitMs
                    && wire.assignRole(follower, group.primary.address)) {
                state.notice("+convert-to-slave", follower);
            }
        } else if (!state.same(report.primary(), group.primary.address)) {
            long settledMs = state.since(Math.max(follower.primarySinceMs, follower.recoveredAtMs));
            boolean due = report.awaitingRole()
                    ? isConfirmed(group.primary, follower)
                    : settledMs > group.options.failoverTimeoutMs();
            if (due && wire.assignRole(follower, group.primary.address)) {
                state.notice("+fix-slave-config", follower);
            }
        }
    }

    /** A node without a role need not wait, once the primary has said since then that it still leads. */
    private boolean isConfirmed(Instance primary, Instance newcomer) {
        if (primary.infoAtMs <= Math.max(newcomer.rebootedAtMs, newcomer.primarySinceMs)) {
            primary.infoAskedAtMs = 0;
            return false;
        }
        return true;
    }

    private boolean looksSane(Instance primary) {
        return primary.report.leads()
                && !primary.isDown()
                && state.since(primary.infoAtMs) < 2 * state.period(Period.INFO_PERIOD);
    }

    /** Sets or clears SDOWN, this sentinel's own opinion. */
    void judge(Instance instance) {
        boolean silent = instance.waitingSinceMs != 0
                && state.since(instance.waitingSinceMs) > instance.group.options.downAfterMs();
        boolean down = silent || (instance.kind == Kind.MASTER && cannotLead(instance));
        if (down != instance.isDown()) {
            instance.downSinceMs = down ? state.nowMs : 0;
            instance.recoveredAtMs = state.nowMs;
            state.alert(down ? "+sdown" : "-sdown", instance);
        }
    }

    private boolean cannotLead(Instance primary) {
        GroupOptions options = primary.group.options;
        long graceMs = options.downAfterMs() + 2 * state.period(Period.INFO_PERIOD);
        // A primary that restarted without a role will not take one by itself, so there is nothing to wait for.
        return primary.report.awaitingRole()
                || (!primary.report.leads() && state.since(primary.roleSinceMs) > graceMs)
                || (primary.rebootedAtMs != 0
                        && options.rebootDownAfterMs() > 0
                        && state.since(primary.rebootedAtMs) > options.rebootDownAfterMs());
    }
}
