package io.slotwright.node.command.collection;

import io.slotwright.node.command.key.ScanRequest;
import io.slotwright.node.engine.Call;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import java.util.function.ToIntFunction;

/**
 * HSCAN, SSCAN and ZSCAN. The cursor is the number of positions still to visit, and the scan walks them downwards.
 * Elements never move up, so it meets each one that stays throughout. A packed collection is returned whole.
 */
public final class CollectionScan {
    /** Writes the elements in a range that match the request. */
    public interface Page {
        void write(Cell collection, IndexRange range, ScanRequest request, CountedArray into);
    }

    private CollectionScan() {}

    public static void run(Call call, ValueType type, ToIntFunction<Cell> sizeOf, Page page) {
        long cursor = ScanRequest.parseCursor(call.arg(2));
        Entry entry = call.keys().read(call.arg(1), type);
        Reply reply = call.reply();
        if (entry == null) {
            reply.array(2);
            reply.bulk(0);
            reply.array(0);
            return;
        }
        ScanRequest request = ScanRequest.ofCollection(call.args());
        int size = sizeOf.applyAsInt(entry);
        int to = entry.isPacked() || cursor <= 0 ? size : (int) Math.min(cursor, size);
        int from = entry.isPacked() ? 0 : Math.max(0, to - request.count());
        reply.array(2);
        reply.bulk(from);
        CountedArray elements = new CountedArray(reply);
        page.write(entry, new IndexRange(from, to), request, elements);
        elements.end();
    }
}
