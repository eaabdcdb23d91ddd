package io.slotwright.node.replication;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.base.Ids;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.dataset.Cut;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.effect.History;
import io.slotwright.node.effect.Journal;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** Sends snapshots to followers, on a thread of its own. Those who ask while one is being sent share the next. */
final class FullSyncs {
    private static final int PIECE_BYTES = 128 * 1024;

    private final Dataset dataset;
    private final Followers followers;
    private final LongSupplier timeoutMs;

    /** One waiting round serves everyone who is waiting by then, so further ones are dropped. */
    private final ThreadPoolExecutor thread = new ThreadPoolExecutor(
            0,
            1,
            10,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(1),
            Threads.named("full-sync"),
            new ThreadPoolExecutor.DiscardPolicy());

    FullSyncs(Dataset dataset, Followers followers, LongSupplier timeoutMs) {
        this.dataset = dataset;
        this.followers = followers;
        this.timeoutMs = timeoutMs;
    }

    void serveWaiting() {
        thread.execute(() -> Threads.runLogged("a full sync", this::serveAll));
    }

    void stop() {
        thread.shutdown();
    }

    private Stream<Follower> waiting() {
        return followers.stream().filter(follower -> follower.state() == Follower.State.AWAITING_CUT);
    }

    private void serveAll() {
        for (Optional<Follower> first = waiting().findFirst();
                first.isPresent();
                first = waiting().findFirst()) {
            serve(first.get());
        }
    }

    private void serve(Follower first) {
        List<Follower> group = new ArrayList<>(List.of(first));
        try (Cut cut = first.introduction.wantsNoKeys
                ? dataset.cutWithoutKeys()
                : dataset.awaitCut(Map.of(), () -> !first.isClosed(), taken -> gather(group, taken))) {
            History history = Objects.requireNonNullElseGet(cut.history(), () -> History.fresh(0));
            Broadcast out = new Broadcast(group, cut, timeoutMs);
            if (first.introduction.takesEndMark) {
                String mark = Ids.random();
                announce(group, history, "$EOF:" + mark);
                cut.writeTo(out);
                out.write(mark.getBytes(US_ASCII));
            } else {
                sendWithLength(cut, group, history, out);
            }
            out.flush();
            group.forEach(FullSyncs::finish);
        } catch (IOException failure) {
            group.forEach(follower -> follower.drop("its full sync failed: " + failure.getMessage()));
        } catch (RuntimeException bug) {
            group.forEach(Follower::close);
            throw bug;
        }
    }

    /** At the instant of the cut. */
    private void gather(List<Follower> group, Cut cut) {
        Follower first = group.getFirst();
        waiting()
                .filter(other -> other != first
                        && other.introduction.takesEndMark == first.introduction.takesEndMark
                        && !other.introduction.wantsNoKeys)
                .forEach(group::add);
        Journal journal = dataset.journal();
        History history = cut.history();
        if (!journal.isRelaying()) {
            journal.stream().repeatDatabase();
        }
        for (Follower follower : group) {
            if (history != null && !follower.introduction.wantsOnlySnapshot) {
                follower.startAt(Objects.requireNonNull(journal.stream()
                        .cursorAt(history.offset() - journal.lineage().shift())));
            }
        }
    }

    private static void announce(List<Follower> group, History history, String header) {
        String position = "+FULLRESYNC " + history.id() + " " + history.offset() + "\r\n";
        for (Follower follower : group) {
            follower.enter(Follower.State.RECEIVING_SNAPSHOT);
            var unused = follower.send((follower.usesPsync ? position : "") + header + "\r\n");
            Log.notice("Sending a snapshot to " + follower);
        }
    }

    /** A client that knows no end mark must be told the length first, which takes a pass through the disk. */
    private void sendWithLength(Cut cut, List<Follower> group, History history, OutputStream out) throws IOException {
        try (Spool spool = new Spool(dataset.scratchFolder())) {
            cut.writeTo(spool);
            announce(group, history, "$" + spool.length());
            InputStream written = spool.reader();
            byte[] piece = new byte[PIECE_BYTES];
            for (int count = written.read(piece); count > 0; count = written.read(piece)) {
                out.write(piece, 0, count);
            }
        }
    }

    private static void finish(Follower follower) {
        if (follower.introduction.wantsOnlySnapshot) {
            follower.close();
        } else {
            follower.enter(follower.introduction.takesEndMark ? Follower.State.AWAITING_ACK : Follower.State.ONLINE);
        }
    }
}
