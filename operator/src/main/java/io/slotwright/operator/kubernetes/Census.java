package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.slotwright.operator.link.Address;
import io.slotwright.operator.observe.Inventory;
import io.slotwright.operator.observe.Inventory.Group;
import io.slotwright.operator.observe.Inventory.Stage;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Announcement;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Member.Presence;
import io.slotwright.operator.observe.MemberId;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/** Turns a cluster's StatefulSets and pods into an inventory. */
record Census(Children children, Networking networking, Hosts hosts, boolean persistent) {
    /** Long enough for a client that refreshes its map of the slots only when it is redirected, or every few seconds. */
    private static final Duration LINGER = Duration.ofSeconds(10);

    Inventory take(List<StatefulSet> sets) {
        Instant now = Instant.now();
        Map<Integer, Group> groups = new HashMap<>();
        Map<Integer, String> revisions = new HashMap<>();
        Map<MemberId, Member> members = new HashMap<>();
        for (StatefulSet set : sets) {
            int shard = Names.shardOf(set);
            groups.put(shard, new Group(shard, set.getSpec().getReplicas(), stage(set, now)));
            revisions.put(
                    shard,
                    set.getSpec().getTemplate().getMetadata().getAnnotations().get(Names.REVISION));
            membersOf(set).forEach(id -> members.put(id, absent(id)));
        }
        for (Pod pod : children.ofShards(Pod.class)) {
            MemberId id = Names.memberOf(pod);
            if (!pod.getMetadata().getName().equals(id.name(children.names.cluster()))) {
                continue;
            }
            // Pods whose StatefulSet was deleted still count, and get a new one.
            Group group = groups.computeIfAbsent(id.shard(), shard -> new Group(shard, 0, Stage.ACTIVE));
            PodState state = new PodState(pod, keepsFiles(id), now);
            Set<Mark> marks = state.marks();
            String revision = pod.getMetadata().getAnnotations().get(Names.REVISION);
            if (!Objects.equals(revision, revisions.getOrDefault(id.shard(), revision))) {
                marks.add(Mark.OUTDATED);
            }
            if (id.index() >= group.size()) {
                marks.add(Mark.LEAVING);
            }
            members.put(id, member(id, state, marks));
        }
        return new Inventory(List.copyOf(groups.values()), List.copyOf(members.values()));
    }

    static List<MemberId> membersOf(StatefulSet set) {
        return IntStream.range(0, set.getSpec().getReplicas())
                .mapToObj(index -> new MemberId(Names.shardOf(set), index))
                .toList();
    }

    private static Stage stage(StatefulSet set, Instant now) {
        String retiredAt = set.getMetadata().getAnnotations().get(Names.RETIRED_AT);
        if (retiredAt == null) {
            return Stage.ACTIVE;
        }
        return Stage.after(Duration.between(Instant.parse(retiredAt), now), LINGER);
    }

    private boolean keepsFiles(MemberId id) {
        return persistent && id.shard() != MemberId.SENTINELS;
    }

    private Member absent(MemberId id) {
        Presence presence = keepsFiles(id) ? Presence.STOPPED : Presence.BLANK;
        return new Member(
                id, id.name(children.names.cluster()), "", null, presence, Set.of(), null, "", Announcement.NONE);
    }

    private Member member(MemberId id, PodState state, Set<Mark> marks) {
        Pod pod = state.pod();
        String domain = "";
        if (pod.getSpec().getNodeName() != null) {
            Hosts.Host host = hosts.get(pod.getSpec().getNodeName());
            domain = host.domain();
            if (host.cordoned()) {
                marks.add(Mark.CORDONED);
            }
        }
        String ip = pod.getStatus().getPodIP();
        int port = id.shard() == MemberId.SENTINELS ? Names.SENTINEL_PORT : Names.CLIENT_PORT;
        Optional<Service> external = children.cached(Service.class).stream()
                .filter(service -> service.getMetadata().getName().equals(children.names.externalService(id)))
                .findFirst();
        return new Member(
                id,
                pod.getMetadata().getName(),
                pod.getMetadata().getUid(),
                ip == null ? null : new Address(ip, port),
                state.presence(),
                marks,
                state.problem(),
                domain,
                ip == null ? Announcement.NONE : networking.announcement(pod, ip, external));
    }
}
