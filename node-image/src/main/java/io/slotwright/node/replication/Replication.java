package io.slotwright.node.replication;

import io.slotwright.node.base.Log;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.engine.Pauses;
import io.slotwright.node.engine.StopRequest;
import io.slotwright.node.tls.Tls;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Joins the parts of replication to the server. */
public final class Replication implements Feature {
    private final Engine engine;
    private final Dataset dataset;
    private final ReplicationOptions options;
    private final Followers followers;
    private final FullSyncs fullSyncs;
    private final Role role;
    private final PlannedFailover failover;

    public Replication(Engine engine, Dataset dataset, Tls tls) {
        this.engine = engine;
        this.dataset = dataset;
        Journal journal = dataset.journal();
        options = new ReplicationOptions(engine, tls);
        followers = new Followers(engine, journal, options);
        fullSyncs = new FullSyncs(dataset, followers, options::timeoutMs);
        Waits waits = new Waits(engine, journal, followers);
        role = new Role(engine, dataset, options, followers, waits);
        failover = new PlannedFailover(engine, dataset, followers, role);
        SyncCommands syncs = new SyncCommands(engine, dataset, options, followers, fullSyncs, role);
        new RoleCommands(engine, journal, followers, role).register();
        new ReplicationInfo(engine, journal, options, followers, role).register();
        syncs.register();
        engine.hooks().setReplication(role);
        dataset.addListener(() -> {
            followers.dropAll();
            role.forgetData();
        });
        followers.onAcknowledgement(() -> {
            waits.review();
            failover.review();
        });
        journal.notifyOf(followers::wake, () -> {
            waits.review();
            role.synced();
        });
        options.backlogBytes.follow(
                bytes -> journal.stream().retain(Math.max(ReplicationOptions.MIN_BACKLOG_BYTES, bytes)));
        engine.memory().count(() -> journal.stream().end() - journal.stream().start());
    }

    @Override
    public void open() throws IOException {
        options.readSecret();
    }

    @Override
    public void start() {
        role.start();
    }

    @Override
    public void tick(long nowMs) {
        followers.tick(nowMs);
        failover.review();
        Upstream upstream = role.upstream();
        if (upstream != null) {
            upstream.closeIfStuck(nowMs);
        }
    }

    @Override
    public @Nullable String notReadyReason() {
        return role.notReadyReason();
    }

    /** Stops writes and lets the followers have the last of them. */
    @Override
    public void prepareStop(StopRequest request) {

        engine.pauses().pause(Pauses.Reason.SHUTDOWN, Long.MAX_VALUE, false);
        dataset.exclusively(followers::wake);
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(request.now() ? 0 : options.stopSeconds.get());
        while (!followers.haveEverything()) {
            if (System.nanoTime() - deadline >= 0) {
                Log.warning("Stopping although a follower lacks the latest writes");
                return;
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
        }
    }

    @Override
    public void stop() {
        role.stop();
        followers.dropAll();
        fullSyncs.stop();
    }
}
