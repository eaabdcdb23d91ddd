package io.slotwright.operator.transfer;

import io.slotwright.operator.api.BootstrapStatus;
import io.slotwright.operator.api.BootstrapStatus.Phase;
import io.slotwright.operator.observe.Slots;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps our nodes a copy of a running Redis or Valkey, until their option ingest says cutover and nothing is left.
 *
 * <p>A failover at the source concerns one {@link Mirror}. Slots that move at the source, and any change of primary at
 * our end, leave no point to resume from, so then it empties the nodes and starts over.
 */
public final class Import {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(2);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);
    private static final Duration CATCH_UP = Duration.ofSeconds(1);

    private final Survey source;
    private final Survey nodes;
    private final Duration quiet;
    private final Consumer<String> log;

    private @Nullable Layout ours;
    private @Nullable Destination destination;
    private List<Slots> sourceSlots = List.of();
    private List<Mirror> mirrors = List.of();
    private Duration pause = FIRST_PAUSE;
    private long resumeAtNanos = System.nanoTime();
    private String lastFault = "";
    private long askedAtNanos;
    private long quietSinceNanos;
    private long changesSeen = -1;

    /** The cut-over needs the source to have had no write for the quiet time, since lag may be zero between two writes. */
    public Import(Survey source, Survey nodes, Duration quiet, Consumer<String> log) {
        this.source = source;
        this.nodes = nodes;
        this.quiet = quiet;
        this.log = log;
    }

    public Outcome run(Duration period) {
        String said = "";
        try {
            while (true) {
                BootstrapStatus status = attemptStep();
                if (status.phase().ended()) {
                    return status.phase() == Phase.Skipped
                            ? Destination.HOLDS_DATA
                            : Outcome.of(Outcome.Kind.DONE, status.message());
                }
                if (ours != null) {
                    Destination.report(nodes, ours, status);
                }
                String line = status.phase() + ": " + status.message();
                if (!line.equals(said)) {
                    log.accept(line);
                    said = line;
                }
                Tasks.pause(period);
            }
        } finally {
            mirrors.forEach(Mirror::close);
        }
    }

    private BootstrapStatus attemptStep() {
        try {
            return step();
        } catch (TransferException e) {
            changesSeen = -1;
            return BootstrapStatus.of(Phase.Retrying, String.valueOf(e.getMessage()));
        }
    }

    private BootstrapStatus step() {
        Layout target = Destination.look(nodes);
        ours = target;
        if (destination == null && Destination.holdsData(target)) {
            return BootstrapStatus.of(Phase.Skipped, "");
        }
        if (System.nanoTime() - resumeAtNanos < 0) {
            throw new TransferException(lastFault);
        }
        Layout theirs = lookAtSource();
        Destination filling = destination == null ? begin(theirs, target) : destination;
        try {
            mirrors.forEach(Mirror::rethrowFailure);
            filling.requireUnchanged(target);
            if (!theirs.slots().equals(sourceSlots)) {
                throw new TransferException("slots have moved at the source");
            }
        } catch (TransferException e) {
            throw startOverLater(e);
        }
        for (int i = 0; i < mirrors.size(); i++) {
            mirrors.get(i).follow(theirs.shards().get(i).primary().address());
        }
        boolean cutover = target.primaries().stream()
                .allMatch(primary -> primary.field("ingest_mode").equals("cutover"));
        return judge(theirs, filling, cutover);
    }

    private Layout lookAtSource() {
        askedAtNanos = System.nanoTime();
        try {
            return source.layout();
        } catch (TransferException e) {
            throw new TransferException("the source", e);
        }
    }

    private Destination begin(Layout theirs, Layout target) {
        Destination emptied = new Destination(nodes, target);
        destination = emptied;
        sourceSlots = theirs.slots();
        mirrors = theirs.shards().stream()
                .map(shard -> new Mirror(source.connector(), shard, emptied))
                .toList();
        return emptied;
    }

    private TransferException startOverLater(TransferException cause) {
        mirrors.forEach(Mirror::close);
        mirrors = List.of();
        destination = null;
        // Each start costs the source a fork, so the pause grows unless the last run lasted.
        boolean lasted = System.nanoTime() - resumeAtNanos
                > LONGEST_PAUSE.multipliedBy(6).toNanos();
        pause = lasted ? FIRST_PAUSE : pause;
        resumeAtNanos = System.nanoTime() + pause.toNanos();
        lastFault = cause.getMessage() + "; starting over after " + pause.toSeconds() + " s";
        pause = Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
        return new TransferException(lastFault);
    }

    private BootstrapStatus judge(Layout theirs, Destination filling, boolean cutover) {
        Optional<String> trouble =
                mirrors.stream().flatMap(mirror -> mirror.trouble().stream()).findFirst();
        if (trouble.isPresent()) {
            throw new TransferException(trouble.get());
        }
        long deadline = System.nanoTime() + CATCH_UP.toNanos();
        LongSummaryStatistics lags = lags(theirs);
        while (cutover && lags.getSum() > 0 && System.nanoTime() - deadline < 0) {
            Tasks.pause(Duration.ofMillis(10));
            lags = lags(theirs);
        }
        if (lags.getCount() < mirrors.size()) {
            changesSeen = -1;
            long copied = mirrors.stream().mapToLong(Mirror::copiedBytes).sum();
            return BootstrapStatus.of(
                    Phase.Loading,
                    "%d of %d shards copied, %s read".formatted(lags.getCount(), mirrors.size(), Sizes.of(copied)));
        }
        if (!cutover) {
            changesSeen = -1;
            return new BootstrapStatus(Phase.Following, "following the source until the cut-over", lags.getSum());
        }
        return cutOver(filling, lags.getSum());
    }

    private LongSummaryStatistics lags(Layout theirs) {
        return IntStream.range(0, mirrors.size())
                .mapToObj(i -> mirrors.get(i).lagBehind(theirs.shards().get(i).primary()))
                .flatMapToLong(OptionalLong::stream)
                .summaryStatistics();
    }

    /** The quiet time runs from when a write was last counted to when the source was last asked, so a stall adds none. */
    private BootstrapStatus cutOver(Destination filling, long lagBytes) {
        long changes = mirrors.stream().mapToLong(Mirror::changes).sum();
        if (changes != changesSeen) {
            changesSeen = changes;
            quietSinceNanos = System.nanoTime();
        }
        if (lagBytes > 0) {
            return new BootstrapStatus(Phase.CuttingOver, "waiting for the lag to reach zero", lagBytes);
        }
        if (askedAtNanos - quietSinceNanos < quiet.toNanos()) {
            return new BootstrapStatus(Phase.CuttingOver, "waiting for writes to the source to stop", 0L);
        }
        Layout now = nodes.layout();
        filling.requireUnchanged(now);
        filling.requireCopies(now, CATCH_UP);
        // That may have taken a while, and the source's clients may have come back.
        if (mirrors.stream().mapToLong(Mirror::changes).sum() != changes) {
            return new BootstrapStatus(Phase.CuttingOver, "waiting for writes to the source to stop", 0L);
        }
        return new BootstrapStatus(Phase.Completed, "cut over with no lag", 0L);
    }
}
