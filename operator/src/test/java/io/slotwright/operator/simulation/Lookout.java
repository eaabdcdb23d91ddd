package io.slotwright.operator.simulation;

import io.slotwright.operator.observe.ClusterView;
import io.slotwright.operator.observe.ClusterView.Peer;
import io.slotwright.operator.observe.Inventory;
import io.slotwright.operator.observe.Inventory.Group;
import io.slotwright.operator.observe.Inventory.Stage;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Announcement;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Member.Presence;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.observe.Vitals;
import io.slotwright.operator.observe.Watch;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** What the operator would observe of the model. */
record Lookout(World world) {
    Observation observe() {
        List<Group> groups = new ArrayList<>();
        List<Member> members =
                new ArrayList<>(world.pods.stream().map(this::member).toList());
        world.sizes.forEach((shard, size) -> {
            groups.add(new Group(shard, size, world.stages.getOrDefault(shard, Stage.ACTIVE)));
            IntStream.range(0, size)
                    .mapToObj(index -> new MemberId(shard, index))
                    .filter(id -> world.pod(id).isEmpty())
                    .forEach(id -> members.add(new Member(
                            id, id.name("c"), "", null, Presence.BLANK, Set.of(), null, "", Announcement.NONE)));
        });
        Map<MemberId, Node> answers = new HashMap<>();
        world.answering().forEach(server -> answers.put(server.member, node(server)));
        return Observation.of(new Inventory(groups, members), answers, Map.of());
    }

    private Member member(Server pod) {
        Set<Mark> marks = EnumSet.noneOf(Mark.class);
        if (pod.answers() && (pod.linkUp() || (pod.primary && !(world.clustered && pod.slots.isEmpty())))) {
            marks.add(Mark.READY);
        }
        if (pod.leaving || pod.member.index() >= world.sizes.getOrDefault(pod.member.shard(), 0)) {
            marks.add(Mark.LEAVING);
        }
        if (pod.revision != world.revision) {
            marks.add(Mark.OUTDATED);
        }
        if (pod.labelledPrimary != null) {
            marks.add(pod.labelledPrimary ? Mark.LABELLED_PRIMARY : Mark.LABELLED_FOLLOWER);
        }
        return new Member(
                pod.member,
                pod.member.name("c"),
                pod.id,
                pod.address,
                pod.running ? Presence.RUNNING : Presence.BLANK,
                marks,
                pod.revision == World.BAD_REVISION ? "its image cannot be pulled" : null,
                "zone" + (pod.member.index() % 3),
                Announcement.NONE);
    }

    private Node node(Server server) {

        Vitals vitals = new Vitals(
                server.primary,
                server.upstream == null ? null : server.upstream.address,
                server.linkUp(),
                -1,
                server.offset,
                server.keys.cardinality(),
                0,
                0);
        ClusterView view = world.clustered ? view(server) : ClusterView.NONE;
        return new Node(member(server), server.address, vitals, Map.of(), "", view, Watch.NONE);
    }

    private ClusterView view(Server server) {
        Map<String, Peer> peers = new LinkedHashMap<>();
        Peer myself = peer(server);
        peers.put(server.id, myself);
        server.known.forEach(id -> peers.put(id, peer(world.everyone.get(id))));
        Slots strays = server.primary ? Slots.of(server.keys).minus(myself.slots()) : Slots.NONE;
        return new ClusterView(
                myself, peers, Slots.of(server.migrating), Slots.of(server.importing), world.hasMajority(), strays);
    }

    private static Peer peer(Server server) {
        String role = server.primary ? "master" : "slave";
        return new Peer(
                server.id,
                server.address,
                server.answers() ? Set.of(role) : Set.of(role, "fail"),
                server.upstream == null ? null : server.upstream.id,
                server.epoch,
                Slots.of(server.slots));
    }
}
