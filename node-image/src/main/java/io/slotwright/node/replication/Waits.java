package io.slotwright.node.replication;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.NOSCRIPT;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Block;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Suspension;
import io.slotwright.node.resp.Reply;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** WAIT and WAITAOF: clients that wait until their writes have reached followers or disks. */
final class Waits {
    /** What one client waits for. Only WAITAOF has a position in the disk's log. */
    private record Goal(long position, long followers, boolean onDisks, boolean locally, long diskPosition) {}

    private final Engine engine;
    private final Journal journal;
    private final Followers followers;
    private final Map<Suspension, Goal> waiting = new ConcurrentHashMap<>();

    Waits(Engine engine, Journal journal, Followers followers) {
        this.engine = engine;
        this.journal = journal;
        this.followers = followers;
        engine.commands().add(command("WAIT", 3).in(Category.CONNECTION).runs(this::waitForFollowers));
        engine.commands()
                .add(command("WAITAOF", 4)
                        .flags(NOSCRIPT)
                        .in(Category.CONNECTION)
                        .runs(this::waitForDisks));
    }

    private void waitForFollowers(Call call) {
        if (engine.isFollower()) {
            throw CommandException.error("WAIT cannot be used with replica instances. Please also note that since Redis"
                    + " 4.0 if a replica is configured to be writable (which is not the default) writes to replicas"
                    + " are just local and are not propagated.");
        }
        Goal goal = new Goal(call.client().lastWritePosition(), call.args().longAt(1), false, false, 0);
        await(call, goal, Block.parseMillis(call.arg(2)));
    }

    private void waitForDisks(Call call) {
        boolean locally = call.args().longAt(1, 0, 1) == 1;
        long count = call.args().countAt(2);
        long timeoutMs = Block.parseMillis(call.arg(3));
        if (engine.isFollower()) {
            throw CommandException.error("WAITAOF cannot be used with replica instances. Please also note that writes"
                    + " to replicas are just local and are not propagated.");
        }
        if (locally && !journal.isAppendOnly()) {
            throw CommandException.error("WAITAOF cannot be used when numlocal is set but appendonly is disabled.");
        }
        await(
                call,
                new Goal(
                        call.client().lastWritePosition(),
                        count,
                        true,
                        locally,
                        journal.diskLog().end()),
                timeoutMs);
    }

    private void await(Call call, Goal goal, long timeoutMs) {
        if (isReached(goal) || !call.canBlock()) {
            report(goal, call.reply());
            return;
        }
        Suspension suspension = call.suspend().timeOutAfter(timeoutMs, reply -> report(goal, reply));
        waiting.put(suspension, goal);
        suspension.whenEnded(() -> waiting.remove(suspension));
        followers.askForAcknowledgements(goal.position);
        review();
    }

    /** From any thread, whenever a follower or the disk has got further. */
    void review() {
        waiting.forEach(this::review);
    }

    private void review(Suspension suspension, Goal goal) {
        if (isReached(goal)) {
            suspension.resume(reply -> report(goal, reply));
        }
    }

    void failAll(String error) {
        waiting.keySet().forEach(suspension -> suspension.resume(reply -> reply.error(error)));
    }

    private boolean isReached(Goal goal) {
        return countFollowers(goal) >= goal.followers && (!goal.locally || isOnDisk(goal));
    }

    private int countFollowers(Goal goal) {
        return followers.countAcknowledged(
                goal.position == 0 ? 0 : goal.position + journal.lineage().shift(), goal.onDisks);
    }

    private boolean isOnDisk(Goal goal) {
        Journal.Synced synced = journal.synced();
        return synced != null && synced.diskPosition() >= goal.diskPosition;
    }

    private void report(Goal goal, Reply reply) {
        if (goal.onDisks) {
            reply.array(2);
            reply.integer(isOnDisk(goal));
        }
        reply.integer(countFollowers(goal));
    }
}
