package io.slotwright.node.cluster;

import java.util.function.Consumer;

/** A process around the shipped core: a disk, a clock, and just enough data to have an offset and lose it. */
final class SimulatedNode implements LocalData {
    static final int PORT = 6379;
    static final int BUS_PORT = 16_379;

    /** What a restart finds besides nodes.conf. */
    enum Survives {
        NOTHING,
        OLD_SNAPSHOT,
        EVERYTHING
    }

    final int index;
    String ip;
    ClusterCore core;
    ClusterView disk;
    Duty duty = new Duty.StandBy();
    long frozenUntilMs;
    long clockSkewMs;
    boolean writesPaused;
    long offset;
    /** Which shard's keys these are; 0 for none. */
    int lineage;
    /** The keys that this node held before it last restarted empty, until it has taken up a duty again. */
    int lostLineage;

    boolean hasDroppedKeys;

    private final SimulatedCluster cluster;
    private NodeId syncedWith;
    private NodeId copyOf;
    private long restoredOffset;
    private long nextTickAtMs;

    SimulatedNode(SimulatedCluster cluster, int index) {
        this.cluster = cluster;
        this.index = index;
        this.ip = "10.0." + index / 250 + "." + index % 250;
    }

    boolean isUp() {
        return core != null;
    }

    boolean isRunning() {
        return isUp() && cluster.time.nowMs() >= frozenUntilMs;
    }

    long clockMs() {
        return cluster.time.nowMs() + clockSkewMs;
    }

    NodeId id() {
        return isUp() ? core.myId() : disk.myself().id();
    }

    Peer self() {
        return core.state.myself;
    }

    boolean takesWrites() {
        return isRunning() && core.isOk() && self().isVoter() && duty instanceof Duty.Lead && !writesPaused;
    }

    void start() {
        core = new ClusterCore(cluster.settingsOf(this), disk, this, cluster.random.split(), clockMs());
        nextTickAtMs = Long.MAX_VALUE;
        flush();
    }

    void crash(Survives survives) {
        core = null;
        syncedWith = null;
        copyOf = null;
        writesPaused = false;
        frozenUntilMs = 0;
        duty = new Duty.StandBy();
        disk = NodesConf.parse(NodesConf.format(disk, false));
        if (survives == Survives.NOTHING) {
            lostLineage = lineage == 0 ? lostLineage : lineage;
            lineage = 0;
            offset = 0;
        } else if (survives == Survives.OLD_SNAPSHOT) {
            offset /= 2;
        }
        restoredOffset = survives == Survives.EVERYTHING ? COMPLETE : offset;
        cluster.network.dropConnectionsOf(this);
    }

    void administer(Consumer<ClusterAdmin> change) {
        core.administer(clockMs(), admin -> {
            change.accept(admin);
            return true;
        });
        flush();
    }

    /** Carries out the core's effects as the real shell does: save first. */
    void flush() {
        if (core.hasEffects()) {
            Effects effects = core.takeEffects();
            effects.notes().forEach(note -> cluster.log(this, note));
            if (effects.stateToSave() != null) {
                disk = effects.stateToSave();
            }
            effects.data().forEach(this::apply);
            effects.network().forEach(action -> cluster.network.perform(this, action));
        }
        cluster.afterStep.accept(this);
        scheduleTick();
    }

    private void apply(Effects.DataAction action) {
        switch (action) {
            case Effects.Assume assume -> {
                duty = assume.duty();
                syncedWith = null;
                copyOf = null;
                cluster.invariants.assumed(this);
            }
            case Effects.PauseWrites pause -> {
                writesPaused = true;
                later(() -> core.writesPaused(pause.pause(), clockMs()));
            }
            case Effects.ResumeWrites _ -> writesPaused = false;
            case Effects.DropKeys _ -> hasDroppedKeys = true;
        }
    }

    private void later(Runnable event) {
        ClusterCore current = core;
        cluster.time.after(1, () -> {
            if (core == current) {
                event.run();
                flush();
            }
        });
    }

    private void scheduleTick() {
        long atMs = Math.max(frozenUntilMs, cluster.time.nowMs() + core.tickIntervalMs());
        if (atMs < nextTickAtMs) {
            nextTickAtMs = atMs;
            ClusterCore current = core;
            cluster.time.after(atMs - cluster.time.nowMs(), () -> {
                if (core == current && nextTickAtMs == atMs) {
                    nextTickAtMs = Long.MAX_VALUE;
                    tick();
                }
            });
        }
    }

    private void tick() {
        if (isRunning()) {
            moveData();
            core.tick(clockMs());
            flush();
        } else {
            scheduleTick();
        }
    }

    private void moveData() {
        if (takesWrites()) {
            offset += 1 + cluster.random.nextInt(100);
            lineage = lineage == 0 ? ++cluster.lineages : lineage;
        } else if (duty instanceof Duty.Follow follow) {
            SimulatedNode source = cluster.at(follow.ip());
            boolean linked = source != null
                    && source.isRunning()
                    && source.id().equals(follow.primary())
                    && source.duty instanceof Duty.Lead
                    && cluster.weather.connects(index, source.index);
            syncedWith = linked ? follow.primary() : null;
            if (linked) {
                copyOf = syncedWith;
                offset = source.offset;
                lineage = source.lineage;
            }
        }
    }

    @Override
    public long offset() {
        return offset;
    }

    @Override
    public boolean hasKeys() {
        return lineage != 0;
    }

    @Override
    public boolean loading() {
        return false;
    }

    @Override
    public NodeId syncedWith() {
        return syncedWith;
    }

    @Override
    public boolean hasSyncedWith(NodeId primary) {
        return primary.equals(copyOf);
    }

    @Override
    public long restoredOffset() {
        return restoredOffset;
    }
}
