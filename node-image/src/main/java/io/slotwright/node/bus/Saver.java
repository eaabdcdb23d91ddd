package io.slotwright.node.bus;

import io.netty.channel.EventLoop;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.cluster.ClusterView;
import io.slotwright.node.cluster.NodeId;
import io.slotwright.node.cluster.NodeView;
import io.slotwright.node.cluster.SlotSet;
import java.io.IOException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Writes nodes.conf on a thread of its own, so that a slow disk stalls neither clients nor gossip. States that arrive
 * during a write share the next one. Its methods and its listener run on the bus thread.
 */
final class Saver {
    /** What this node tells others about itself, and so must not forget in a crash. */
    private record Promises(
            NodeId id,
            long currentEpoch,
            long lastVoteEpoch,
            long configEpoch,
            @Nullable NodeId primary,
            SlotSet slots) {
        static Promises of(ClusterView view) {
            NodeView myself = view.myself();
            return new Promises(
                    myself.id(),
                    view.currentEpoch(),
                    view.lastVoteEpoch(),
                    myself.configEpoch(),
                    myself.primary(),
                    myself.slots());
        }
    }

    private static final long RETRY_MS = 1000;

    private final NodesFile file;
    private final EventLoop loop;
    private final Runnable onProgress;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(Threads.named("nodes-conf"));

    private ClusterView latest;
    private long latestVersion;
    private long promisedVersion;
    private long savedVersion;
    private boolean writing;
    private boolean failing;

    /** The first state is saved before this returns. */
    Saver(NodesFile file, ClusterView first, EventLoop loop, Runnable onProgress) throws IOException {
        this.file = file;
        this.loop = loop;
        this.onProgress = onProgress;
        latest = first;
        file.write(first);
    }

    void save(ClusterView view) {
        latestVersion++;
        if (!Promises.of(view).equals(Promises.of(latest))) {
            promisedVersion = latestVersion;
        }
        latest = view;
        maybeWrite();
    }

    long latestVersion() {
        return latestVersion;
    }

    /** The last state that changed a vote, an epoch, or this node's role or slots. */
    long promisedVersion() {
        return promisedVersion;
    }

    boolean hasSaved(long version) {
        return savedVersion >= version;
    }

    boolean isFailing() {
        return failing;
    }

    private void maybeWrite() {
        if (writing || hasSaved(latestVersion) || thread.isShutdown()) {
            return;
        }
        writing = true;
        ClusterView view = latest;
        long version = latestVersion;
        thread.execute(() -> {
            try {
                file.write(view);
                loop.execute(() -> written(version));
            } catch (IOException e) {
                loop.execute(() -> failed(e));
            }
        });
    }

    private void written(long version) {
        if (failing) {
            Log.notice("The cluster config file is written again");
        }
        failing = false;
        writing = false;
        savedVersion = version;
        maybeWrite();
        onProgress.run();
    }

    private void failed(IOException cause) {
        if (!failing) {
            Log.warning("Trying again each second: " + cause.getMessage());
        }
        failing = true;
        var unused = loop.schedule(
                () -> {
                    writing = false;
                    maybeWrite();
                },
                RETRY_MS,
                TimeUnit.MILLISECONDS);
        onProgress.run();
    }

    /** Lets a write under way end, and writes what is left. */
    void close() {
        thread.close();
        try (file) {
            if (!hasSaved(latestVersion)) {
                file.write(latest);
            }
        } catch (IOException e) {
            Log.warning("At shutdown: " + e.getMessage());
        }
    }
}
