package io.slotwright.node.replication;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.ALL_KEYS;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.STALE;
import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** FAILOVER: stop writes, wait until a follower has them all, then change places with it. */
final class PlannedFailover {
    /** A null target is whichever follower gets there first. */
    private record Plan(Upstream.@Nullable Primary target, long deadlineMs, boolean force) {}

    private final Engine engine;
    private final Dataset dataset;
    private final Followers followers;
    private final Role role;
    private final AtomicBoolean reviewing = new AtomicBoolean();

    /** Set while waiting for the follower. Changed under every lock. */
    private volatile @Nullable Plan plan;

    PlannedFailover(Engine engine, Dataset dataset, Followers followers, Role role) {
        this.engine = engine;
        this.dataset = dataset;
        this.followers = followers;
        this.role = role;
        engine.commands()
                .add(command("FAILOVER", -1)
                        .flags(ADMIN, NOSCRIPT, STALE, ALL_KEYS)
                        .runs(this::failover));
    }

    private void failover(Call call) {
        if (engine.isClustered()) {
            throw CommandException.error("FAILOVER not allowed in cluster mode. Use CLUSTER FAILOVER instead.");
        }
        if (call.args().count() == 2 && call.args().is(1, "ABORT")) {
            if (!role.isHandingOver()) {
                throw CommandException.error("No failover in progress.");
            }
            callOff();
        } else {
            Plan asked = parse(call.args(), call.nowMs());
            check(asked);
            plan = asked;
            role.setHandingOver(true);
            review();
        }
        call.reply().ok();
    }

    private static Plan parse(Args args, long nowMs) {
        Upstream.Primary target = null;
        long deadlineMs = Long.MAX_VALUE;
        boolean force = false;
        int at = 1;
        while (at < args.count()) {
            if (args.is(at, "TIMEOUT") && at + 1 < args.count() && deadlineMs == Long.MAX_VALUE) {
                long timeoutMs = args.longAt(at + 1);
                if (timeoutMs <= 0) {
                    throw CommandException.error("FAILOVER timeout must be greater than 0");
                }
                deadlineMs = nowMs + Math.min(timeoutMs, Long.MAX_VALUE - 1 - nowMs);
                at += 2;
            } else if (args.is(at, "TO") && at + 2 < args.count() && target == null) {
                target = new Upstream.Primary(args.text(at + 1), args.intAt(at + 2), null);
                at += 3;
            } else if (args.is(at++, "FORCE") && !force) {
                force = true;
            } else {
                throw CommandException.syntax();
            }
        }
        return new Plan(target, deadlineMs, force);
    }

    private void check(Plan asked) {
        require(!role.isHandingOver(), "FAILOVER already in progress.");
        require(!engine.isFollower(), "FAILOVER is not valid when server is a replica.");
        require(!followers.listed().isEmpty(), "FAILOVER requires connected replicas.");
        require(
                !asked.force || (asked.target != null && asked.deadlineMs != Long.MAX_VALUE),
                "FAILOVER with force option requires both a timeout and target HOST and IP.");
        if (asked.target != null) {
            require(candidates(asked).findAny().isPresent(), "FAILOVER target HOST and PORT is not a replica.");
            require(candidates(asked).anyMatch(Follower::isOnline), "FAILOVER target replica is not online.");
        }
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw CommandException.error(otherwise);
        }
    }

    private Stream<Follower> candidates(Plan current) {
        return followers.listed().stream()
                .filter(follower -> current.target == null || current.target.equals(addressOf(follower)));
    }

    private static Upstream.Primary addressOf(Follower follower) {
        return new Upstream.Primary(follower.host(), follower.port(), null);
    }

    /** From any thread, without blocking. */
    void review() {
        if (plan != null && reviewing.compareAndSet(false, true)) {
            engine.runOnWorker(worker -> {
                reviewing.set(false);
                dataset.exclusively(this::advance);
            });
        }
    }

    private void advance() {
        Plan current = plan;
        if (current == null) {
            return;
        }
        long offset = dataset.journal().offset();
        Optional<Follower> ready = candidates(current)
                .filter(follower -> follower.isOnline() && follower.acknowledged() >= offset)
                .findFirst();
        boolean late = System.currentTimeMillis() > current.deadlineMs;
        if (ready.isPresent() || (late && current.force)) {
            plan = null;
            role.becomeFollower(
                    ready.map(PlannedFailover::addressOf).orElseGet(() -> requireNonNull(current.target)), true);
        } else if (late) {
            Log.warning("No follower caught up in time for FAILOVER");
            callOff();
        }
    }

    private void callOff() {
        plan = null;
        role.handOverEnded(false);
    }
}
