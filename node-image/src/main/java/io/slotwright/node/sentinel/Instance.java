package io.slotwright.node.sentinel;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A primary, a follower or another sentinel, as this sentinel knows it. Times are 0 for never. */
final class Instance {
    /** Named as Sentinel's events and replies name them. */
    enum Kind {
        MASTER,
        SLAVE,
        SENTINEL;

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** How far a follower has got in moving to the new primary. */
    enum Repointing {
        NOT_STARTED,
        SENT,
        IN_PROGRESS,
        DONE
    }

    final Group group;
    final Kind kind;
    final Address address;
    String runId = "";

    @Nullable
    Connection commands;

    /** Subscribed to the hello channel. Servers have one, sentinels do not. */
    @Nullable
    Connection hellos;

    long dialAtMs;
    /** Since when a good answer has been owed. */
    long waitingSinceMs;

    long pingedAtMs;
    long answeredAtMs;
    long availableAtMs;
    long downSinceMs;
    long recoveredAtMs;
    long helloSentAtMs;

    ServerReport report;

    @Nullable
    String infoText;

    long infoAtMs;
    long infoAskedAtMs;
    long roleSinceMs;
    long primarySinceMs;
    long rebootedAtMs;
    Repointing repointing = Repointing.NOT_STARTED;
    long repointedAtMs;

    // Of another sentinel.
    long helloHeardAtMs;
    long askedAtMs;
    long opinionAtMs;
    boolean saysDown;
    String votedFor = "";
    long votedInEpoch;

    Instance(Group group, Kind kind, Address address, long nowMs) {
        this.group = group;
        this.kind = kind;
        this.address = address;
        report = ServerReport.assumed(kind == Kind.MASTER);
        waitingSinceMs = nowMs;
        answeredAtMs = nowMs;
        availableAtMs = nowMs;
        roleSinceMs = nowMs;
        primarySinceMs = nowMs;
        helloHeardAtMs = nowMs;
    }

    boolean isDown() {
        return downSinceMs != 0;
    }

    boolean isConnected() {
        return commands != null && commands.open;
    }
}
