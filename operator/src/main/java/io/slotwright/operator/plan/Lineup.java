package io.slotwright.operator.plan;

import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation.Shard;
import java.util.List;

/** A shard whose leader is known. */
record Lineup(Shard shard, Node leader) {
    int index() {
        return shard.index();
    }

    List<Node> others() {
        return shard.nodes().stream().filter(node -> !node.isSame(leader)).toList();
    }

    /** The followers that could take over now. */
    List<Node> inSync() {
        return others().stream().filter(this::healthy).toList();
    }

    boolean healthy(Node node) {
        return node.member().is(Mark.READY)
                && !node.leaving()
                && (node.isSame(leader)
                        || (node.follows(leader) && node.vitals().linkUp()));
    }

    boolean whole() {
        return shard.silent().isEmpty() && shard.nodes().stream().allMatch(this::healthy);
    }
}
