package io.slotwright.operator.observe;

import io.slotwright.operator.observe.Inventory.Group;
import io.slotwright.operator.observe.Inventory.Stage;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * One look at a cluster. A member that did not answer is unknown, never empty.
 *
 * @param shards in order, the sentinels first
 * @param errors why a member that has an address did not answer
 */
public record Observation(List<Shard> shards, Map<MemberId, String> errors) {
    /** A group's members in order, those that answered apart from those that did not. */
    public record Shard(int index, int size, Stage stage, List<Node> nodes, List<Member> silent) {
        public Stream<Member> members() {
            return Stream.concat(nodes.stream().map(Node::member), silent.stream());
        }
    }

    public static Observation of(Inventory inventory, Map<MemberId, Node> answers, Map<MemberId, String> errors) {
        List<Shard> shards = inventory.groups().stream()
                .sorted(Comparator.comparingInt(Group::shard))
                .map(group -> shard(group, inventory.members(), answers))
                .toList();
        return new Observation(shards, errors);
    }

    private static Shard shard(Group group, List<Member> all, Map<MemberId, Node> answers) {
        List<Member> members = all.stream()
                .filter(member -> member.id().shard() == group.shard())
                .sorted(Comparator.comparingInt(member -> member.id().index()))
                .toList();
        return new Shard(
                group.shard(),
                group.size(),
                group.stage(),
                members.stream()
                        .flatMap(member -> Stream.ofNullable(answers.get(member.id())))
                        .toList(),
                members.stream()
                        .filter(member -> !answers.containsKey(member.id()))
                        .toList());
    }

    public Optional<Shard> shard(int index) {
        return shards.stream().filter(shard -> shard.index() == index).findFirst();
    }

    /** The shards that are not retired, the sentinels included. */
    public List<Shard> active() {
        return shards.stream().filter(shard -> shard.stage() == Stage.ACTIVE).toList();
    }

    /** The shards that hold data or are about to. */
    public List<Shard> dataShards() {
        return active().stream()
                .filter(shard -> shard.index() != MemberId.SENTINELS)
                .toList();
    }
}
