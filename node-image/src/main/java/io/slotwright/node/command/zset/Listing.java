package io.slotwright.node.command.zset;

import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.IndexRange;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.zset.SortedSets;

/** The shapes in which a reply lists the members of a sorted set. */
enum Listing {
    MEMBERS,
    /** Member, score, member, score. */
    FLAT,
    PAIRS;

    static Listing of(Reply reply, boolean withScores) {
        return !withScores ? MEMBERS : reply.protocol() == 2 ? FLAT : PAIRS;
    }

    void begin(Reply reply, int members) {
        reply.array(this == FLAT ? 2 * members : members);
    }

    void write(Reply reply, Slice member, double score) {
        if (this == PAIRS) {
            reply.array(2);
        }
        reply.bulk(member);
        if (this != MEMBERS) {
            reply.decimal(score);
        }
    }

    void writeRange(Reply reply, Cell set, IndexRange ranks, boolean reverse) {
        begin(reply, ranks.count());
        SortedSets.range(set, ranks.from(), ranks.to(), reverse, (member, score) -> write(reply, member, score));
    }
}
