package io.slotwright.operator.act;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.plan.Step;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Moves slots a batch at a time, each stage of a batch in one pipeline.
 *
 * <p>The order makes any interruption safe. The target accepts a slot before the source sends clients there; it becomes
 * the owner only once the source has no key left, when no new one can appear there; and the source lets go last.
 */
record SlotMover(Step.Move step, NodeLink source, NodeLink target, List<String> login) {
    /** Multi-key commands get TRYAGAIN while their slot is half moved, so few are open at once. */
    private static final int BATCH_SLOTS = 128;

    private static final int MIGRATE_TIMEOUT_MS = 20_000;

    /** Then the round ends, so that repair and a changed spec get their turn. */
    private static final Duration BUDGET = Duration.ofSeconds(2);

    void move() {
        long deadline = System.nanoTime() + BUDGET.toNanos();
        Dialect dialect = Dialect.of(source, target);
        Slots rest = step.slots();
        Slots emptied = Slots.NONE;
        do {
            Slots batch = rest.first(BATCH_SLOTS);
            rest = rest.minus(batch);
            closeAndOpen(dialect, emptied, batch);
            Slots occupied = batch;
            do {
                occupied = dialect.moveSomeKeys(source, migrate(), occupied);
            } while (!occupied.isEmpty() && System.nanoTime() - deadline < BUDGET.toNanos());
            emptied = batch.minus(occupied);
        } while (!rest.isEmpty() && System.nanoTime() - deadline < 0);
        closeAndOpen(dialect, emptied, Slots.NONE);
    }

    /** A node saves its slots before it answers, and one save does for both batches. */
    private void closeAndOpen(Dialect dialect, Slots emptied, Slots next) {
        String targetId = step.target().id();
        List<List<Object>> close = dialect.setSlots(emptied, "NODE", targetId);
        target.callAll(
                concat(close, dialect.setSlots(next, "IMPORTING", step.node().id())));
        source.callAll(concat(close, dialect.setSlots(next, "MIGRATING", targetId)));
    }

    private static List<List<Object>> concat(List<List<Object>> first, List<List<Object>> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }

    private List<Object> migrate() {
        Address to = step.target().address();
        // A key that both have was written at the source after a failover there, so the source's is the newer.
        return Actor.command(List.of("MIGRATE", to.host(), to.port(), "", 0, MIGRATE_TIMEOUT_MS, "REPLACE"), login);
    }
}
