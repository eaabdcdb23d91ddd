package io.slotwright.node.command.zset;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.set.Sets;
import io.slotwright.node.type.zset.SortedSets;
import java.util.function.ObjDoubleConsumer;

/** An input of ZUNION, ZINTER or ZDIFF: a sorted set, or a plain set whose members all score 1. */
record Operand(Cell cell, double weight) {
    static Operand read(Call call, int index) {
        Entry entry = call.keys().read(call.arg(index));
        if (entry != null && entry.type() != ValueType.ZSET && entry.type() != ValueType.SET) {
            throw CommandException.wrongType();
        }
        return new Operand(entry == null ? new LooseCell(ValueType.SET) : entry, 1);
    }

    int size() {
        return cell.type() == ValueType.SET ? Sets.size(cell) : SortedSets.size(cell);
    }

    /** Before weighting. NaN if the member is absent. */
    double score(Slice member) {
        if (cell.type() == ValueType.SET) {
            return Sets.contains(cell, member) ? 1 : Double.NaN;
        }
        return SortedSets.score(cell, member);
    }

    /** Gives weighted scores. Zero times infinity counts as zero. */
    void visit(int from, int to, ObjDoubleConsumer<Slice> visitor) {
        if (cell.type() == ValueType.SET) {
            Sets.visit(cell, from, to, member -> visitor.accept(member, weight));
        } else {
            SortedSets.visit(cell, from, to, (member, score) -> visitor.accept(member, zeroIfNaN(score * weight)));
        }
    }

    void forEach(ObjDoubleConsumer<Slice> visitor) {
        visit(0, size(), visitor);
    }

    static double zeroIfNaN(double score) {
        return Double.isNaN(score) ? 0 : score;
    }
}
