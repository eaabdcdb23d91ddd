package io.slotwright.node.store;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The store at one instant, read without a fork and without stopping writers.
 *
 * <p>The cut flips the mark that each table expects, which leaves every record unmarked. A record is given to the sink
 * and marked by whoever reaches it first: the walker, or a thread about to change, move or delete it. New records are
 * born marked. So an unmarked record is always still as it was at the cut, and where it was. A flushed table stays
 * reachable from here until it is walked.
 *
 * <p>One thread walks, holding no lock between steps.
 */
public final class Snapshot implements AutoCloseable {
    /** Bounds the time for which a step holds a lock, apart from a single large value. */
    private static final int STEP_BYTES = 32 * 1024;

    private record Part(Table table, int stripe, int pageLimit) {}

    private final Stripes stripes;
    private final Deque<Part> parts = new ArrayDeque<>();
    private final Entry entry = new Entry();
    private final Runnable onClose;
    private volatile boolean abandoned;
    private int pageId;
    private long stepBytes;

    Snapshot(Store store, EntrySink sink, Runnable onClose) {
        this.onClose = onClose;
        stripes = store.stripes();
        for (int index = 0; index < store.databaseCount(); index++) {
            int database = index;
            for (int stripe = 0; stripe < Stripes.COUNT; stripe++) {
                Table table = store.database(index).existingTable(stripe);
                if (table != null) {
                    parts.add(new Part(table, stripe, table.arena.idLimit()));
                    table.beginSnapshot(saved -> {
                        if (!abandoned) {
                            sink.accept(database, saved);
                        }
                    });
                }
            }
        }
    }

    /** Gives the sink a few more keys. Returns false once it has had them all. */
    public boolean step() {
        Part part = parts.peek();
        if (part == null) {
            return false;
        }
        long mask = stripes.maskOf(part.stripe);
        stripes.letWaitersIn(mask);
        stripes.run(mask, () -> walk(part));
        return !parts.isEmpty();
    }

    private void walk(Part part) {
        Page page = part.table.arena.pageById(pageId);
        stepBytes = 0;
        // A page left half done is begun again, since its records may have been reused meanwhile; marks say what is
        // saved.
        if (page == null || part.table.walk(page, entry, this::save)) {
            pageId++;
        }
        if (pageId == part.pageLimit) {
            part.table.endSnapshot();
            parts.remove();
            pageId = 0;
        }
    }

    private boolean save(Entry reached) {
        if (reached.prepareChange()) {
            stepBytes += reached.memoryBytes();
        }
        return stepBytes < STEP_BYTES;
    }

    /** Call once. An unfinished snapshot still walks to its end, without the sink, so that every record is marked. */
    @Override
    public void close() {
        abandoned = true;
        boolean more = true;
        while (more) {
            more = step();
        }
        onClose.run();
    }
}
