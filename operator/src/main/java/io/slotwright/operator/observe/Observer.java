package io.slotwright.operator.observe;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.link.Reply;
import io.slotwright.operator.settings.Acl;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Asks every member what it is, all at once and with a timeout. It changes nothing. */
public final class Observer {
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    private final Connector connector;
    private final String primaryName;
    private final Map<MemberId, Node> answers = new ConcurrentHashMap<>();
    private final Map<MemberId, String> errors = new ConcurrentHashMap<>();

    private Observer(Connector connector, String primaryName) {
        this.connector = connector;
        this.primaryName = primaryName;
    }

    /** The cluster's name is also the name by which its sentinels know the primary. */
    public static Observation observe(String cluster, Inventory inventory, Connector connector) {
        Observer observer = new Observer(connector, cluster);
        Map<Boolean, List<Member>> bySentinel = inventory.members().stream()
                .collect(Collectors.partitioningBy(member -> member.id().shard() == MemberId.SENTINELS));
        // Sentinels come first: what they say must never be newer than what the nodes say, or a failover that ended in
        // between would look like a sentinel's mistake.
        observer.ask(bySentinel.getOrDefault(true, List.of()), observer::readSentinel);
        observer.ask(bySentinel.getOrDefault(false, List.of()), Observer::readNode);
        observer.lookForStrays();
        return Observation.of(inventory, observer.answers, observer.errors);
    }

    private void ask(List<Member> members, BiFunction<Member, NodeLink, Node> reader) {
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            members.forEach(member -> threads.execute(() -> ask(member, reader)));
        }
    }

    private void ask(Member member, BiFunction<Member, NodeLink, Node> reader) {
        Address address = member.address();
        // The address of a member that does not run may be somebody else's by now.
        if (address == null || member.presence() != Member.Presence.RUNNING) {
            return;
        }
        try (NodeLink link = connector.open(address, TIMEOUT)) {
            answers.put(member.id(), reader.apply(member, link));
        } catch (RuntimeException e) {
            answers.remove(member.id());
            errors.put(member.id(), String.valueOf(e.getMessage()));
        }
    }

    private static Node readNode(Member member, NodeLink link) {
        Map<String, String> info = link.call("INFO").fields();
        if ("1".equals(info.get("loading"))) {
            throw new IllegalStateException("it is loading its data");
        }
        ClusterView view = ClusterView.NONE;
        if ("1".equals(info.get("cluster_enabled"))) {
            List<Reply> replies = link.callAll(List.of(List.of("CLUSTER", "NODES"), List.of("CLUSTER", "INFO")));
            boolean serving = "ok".equals(replies.get(1).fields().get("cluster_state"));
            view = ClusterView.parse(replies.get(0).text(), serving);
        }
        Map<String, String> config = link.call("CONFIG", "GET", "*").pairs();
        config.remove("masterauth");
        config.remove("requirepass");
        return new Node(member, link.address(), Vitals.parse(info), config, aclRevision(link), view, Watch.NONE);
    }

    private Node readSentinel(Member member, NodeLink link) {
        List<Reply> replies = link.tryAll(List.of(
                List.of("PING"),
                List.of("SENTINEL", "MASTER", primaryName),
                List.of("SENTINEL", "REPLICAS", primaryName),
                List.of("SENTINEL", "SENTINELS", primaryName)));
        replies.getFirst().orThrow();
        Watch watch = Watch.NONE;
        if (!replies.get(1).refused()) {
            Map<String, String> primary = replies.get(1).pairs();
            watch = new Watch(
                    address(primary),
                    Long.parseLong(primary.getOrDefault("config-epoch", "0")),
                    primary.getOrDefault("flags", "").contains("failover_in_progress"),
                    Integer.parseInt(primary.getOrDefault("quorum", "0")),
                    Long.parseLong(primary.getOrDefault("down-after-milliseconds", "0")),
                    addresses(replies.get(2)),
                    addresses(replies.get(3)));
        }
        return new Node(
                member, link.address(), Vitals.parse(Map.of()), Map.of(), aclRevision(link), ClusterView.NONE, watch);
    }

    private static List<Address> addresses(Reply instances) {
        return instances.items().stream().map(each -> address(each.pairs())).toList();
    }

    private static Address address(Map<String, String> instance) {
        return new Address(instance.getOrDefault("ip", ""), Integer.parseInt(instance.getOrDefault("port", "0")));
    }

    private static String aclRevision(NodeLink link) {
        List<Reply> user = link.tryAll(List.of(List.of("ACL", "GETUSER", Acl.REVISION))).stream()
                .filter(reply -> !reply.refused())
                .flatMap(reply -> reply.items().stream())
                .toList();
        return IntStream.range(0, user.size() / 2)
                .filter(i -> user.get(2 * i).text().equals("passwords"))
                .mapToObj(i -> user.get(2 * i + 1).items())
                .flatMap(List::stream)
                .map(Reply::text)
                .collect(Collectors.joining());
    }

    /**
     * A follower that replaces its primary in mid-move has the moved keys but not the mark on the slot, so the keys
     * themselves are the only trace. Counting them is too dear to do when nothing hints at such a thing.
     */
    private void lookForStrays() {
        Collection<Node> nodes = answers.values();
        if (!amiss(nodes)) {
            return;
        }
        Map<MemberId, Node> holders = nodes.stream()
                .filter(node -> node.view().myself().primary() && node.vitals().keys() > 0)
                .collect(Collectors.toMap(node -> node.member().id(), node -> node));
        ask(
                holders.values().stream().map(Node::member).toList(),
                (member, link) -> withStrays(Objects.requireNonNull(holders.get(member.id())), link));
    }

    private static boolean amiss(Collection<Node> nodes) {
        Set<String> ids = nodes.stream().map(Node::id).collect(Collectors.toSet());
        return nodes.stream().mapToInt(node -> node.slots().size()).sum() < Slots.COUNT
                || nodes.stream()
                        .anyMatch(node -> !node.view().open().isEmpty()
                                || node.view().peers().values().stream()
                                        .anyMatch(peer -> !peer.inHandshake() && !ids.contains(peer.id()))
                                || (node.primary()
                                        && node.slots().isEmpty()
                                        && node.vitals().keys() > 0));
    }

    private static Node withStrays(Node node, NodeLink link) {
        List<Integer> foreign = Slots.ALL.minus(node.slots()).stream().boxed().toList();
        List<Reply> counts = link.callAll(foreign.stream()
                .map(slot -> List.of("CLUSTER", "COUNTKEYSINSLOT", slot))
                .toList());
        IntStream held = IntStream.range(0, foreign.size())
                .filter(i -> counts.get(i).number() > 0)
                .map(foreign::get);
        return node.withView(node.view().withStrays(Slots.of(held)));
    }
}
