package io.slotwright.node.bus;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.HashSlot;
import io.slotwright.node.cluster.ClusterCore;
import io.slotwright.node.cluster.ClusterView;
import io.slotwright.node.cluster.NodeAddress;
import io.slotwright.node.cluster.NodeFlags;
import io.slotwright.node.cluster.NodeId;
import io.slotwright.node.cluster.NodeView;
import io.slotwright.node.cluster.NodesConf;
import io.slotwright.node.cluster.SlotSet;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.Info;
import io.slotwright.node.net.Dialer;
import io.slotwright.node.resp.Reply;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The CLUSTER subcommands that describe the cluster. They answer while data is loading too. */
final class ClusterReports {
    private record Range(int first, int last, List<NodeView> nodes) {}

    private final ClusterCommands commands;
    private final BusOptions options;

    ClusterReports(ClusterCommands commands, BusOptions options) {
        this.commands = commands;
        this.options = options;
    }

    void register() {
        commands.add(declare("INFO", 2), ClusterReports::info);
        commands.add(
                declare("MYID", 2),
                (call, bus) -> call.reply().bulk(bus.read(ClusterCore::myId).text()));
        commands.add(
                declare("MYSHARDID", 2),
                (call, bus) -> call.reply()
                        .bulk(bus.read(ClusterCore::view).myself().shardId().text()));
        commands.add(declare("NODES", 2), this::nodes);
        commands.add(declare("SLOTS", 2), this::slots);
        commands.add(declare("SHARDS", 2), this::shards);
        commands.add(declare("LINKS", 2), ClusterReports::links);
        commands.add(aboutNode("REPLICAS"), this::followers);
        commands.add(aboutNode("SLAVES"), this::followers);
        commands.add(aboutNode("COUNT-FAILURE-REPORTS"), ClusterReports::failureReports);
    }

    private static CommandBuilder declare(String name, int arity) {
        return command("CLUSTER|" + name, arity).flags(LOADING, STALE);
    }

    private static CommandBuilder aboutNode(String name) {
        return declare(name, 3).flags(ADMIN).usage("<node-id>");
    }

    private static void info(Call call, Bus bus) {
        StringBuilder text = new StringBuilder();
        Info.Fields fields =
                (name, value) -> text.append(name).append(':').append(value).append("\r\n");
        ClusterView view = bus.read(ClusterCore::view);
        int assigned = countSlots(view, node -> true);
        int suspect = countSlots(view, node -> node.has(NodeFlags.SUSPECT));
        int failed = countSlots(view, node -> node.has(NodeFlags.FAILED));
        fields.put("cluster_state", bus.read(ClusterCore::isOk) ? "ok" : "fail");
        fields.put("cluster_slots_assigned", assigned);
        fields.put("cluster_slots_ok", assigned - suspect - failed);
        fields.put("cluster_slots_pfail", suspect);
        fields.put("cluster_slots_fail", failed);
        fields.put("cluster_known_nodes", view.nodes().size());
        fields.put(
                "cluster_size",
                view.nodes().stream().filter(node -> !node.slots().isEmpty()).count());
        fields.put("cluster_current_epoch", view.currentEpoch());
        fields.put("cluster_my_epoch", view.myself().configEpoch());
        fields.put("cluster_awaiting_followers", bus.read(ClusterCore::isAwaitingFollowers) ? 1 : 0);
        bus.sockets().traffic().describe(fields);
        call.reply().verbatim("txt", text.toString());
    }

    private static int countSlots(ClusterView view, Predicate<NodeView> owners) {
        return view.nodes().stream()
                .filter(owners)
                .mapToInt(node -> node.slots().size())
                .sum();
    }

    private void nodes(Call call, Bus bus) {
        ClusterView view = bus.read(ClusterCore::view);
        call.reply()
                .verbatim(
                        "txt",
                        view.nodes().stream()
                                .map(node -> line(call, view, node) + "\n")
                                .collect(Collectors.joining()));
    }

    private String line(Call call, ClusterView view, NodeView node) {
        return NodesConf.describe(node, options.portFor(call.client(), node.address()), view.moves());
    }

    private void followers(Call call, Bus bus) {
        ClusterView view = bus.read(ClusterCore::view);
        String id = ClusterChanges.word(call.args(), 2);
        NodeView primary = view.nodes().stream()
                .filter(node -> node.id().text().equals(id))
                .findFirst()
                .orElseThrow(() -> unknown(id));
        if (primary.has(NodeFlags.FOLLOWER)) {
            throw CommandException.error("The specified node is not a master");
        }
        call.reply()
                .bulks(view.followersOf(primary.id()).stream()
                        .map(node -> line(call, view, node))
                        .toList());
    }

    private static void failureReports(Call call, Bus bus) {
        String id = ClusterChanges.word(call.args(), 2);
        call.reply().integer(bus.read(core -> core.failureReports(id)).orElseThrow(() -> unknown(id)));
    }

    private static CommandException unknown(String id) {
        return CommandException.error("Unknown node " + id);
    }

    private void slots(Call call, Bus bus) {
        ClusterView view = bus.read(ClusterCore::view);
        List<Range> ranges = new ArrayList<>();
        for (List<NodeView> shard : shardsOf(view)) {
            SlotSet slots = shard.getFirst().slots();
            List<NodeView> serving = Stream.concat(
                            Stream.of(shard.getFirst()), shard.stream().skip(1).filter(ClusterReports::isOnline))
                    .toList();
            for (int range = 0; range < slots.rangeCount(); range++) {
                ranges.add(new Range(slots.first(range), slots.last(range), serving));
            }
        }
        ranges.sort(Comparator.comparingInt(Range::first));
        call.reply().array(ranges.size());
        for (Range range : ranges) {
            call.reply().array(2 + range.nodes().size());
            call.reply().integer(range.first());
            call.reply().integer(range.last());
            range.nodes().forEach(node -> describeInSlots(call, node));
        }
    }

    /** Each primary with its followers behind it, the shards with the lowest slots first. */
    private static List<List<NodeView>> shardsOf(ClusterView view) {
        Map<NodeId, List<NodeView>> shards = new LinkedHashMap<>();
        view.nodes().stream()
                .filter(node -> !node.has(NodeFlags.HANDSHAKE))
                .sorted(Comparator.comparingInt((NodeView node) -> node.slots().isEmpty()
                                ? HashSlot.COUNT
                                : node.slots().first(0))
                        .thenComparing(node -> node.primary() != null)
                        .thenComparing(NodeView::id))
                .forEach(node -> shards.computeIfAbsent(
                                Objects.requireNonNullElse(node.primary(), node.id()), id -> new ArrayList<>())
                        .add(node));
        return List.copyOf(shards.values());
    }

    /** A follower that has never synced has nothing to read. */
    private static boolean isOnline(NodeView node) {
        return !node.has(NodeFlags.FAILED)
                && (node.primary() == null || node.offset() > 0 || node.has(NodeFlags.IN_SYNC));
    }

    private void describeInSlots(Call call, NodeView node) {
        Reply reply = call.reply();
        BusOptions.EndpointType type = options.endpointType.get();
        String ip = ip(call, node);
        String hostname = node.names().hostname();
        reply.array(4);
        reply.bulkOrNil(type == BusOptions.EndpointType.UNKNOWN_ENDPOINT ? null : options.endpoint(ip, hostname));
        reply.integer(options.portFor(call.client(), node.address()));
        reply.bulk(node.id().text());
        boolean withIp = type != BusOptions.EndpointType.IP;
        boolean withHostname = type != BusOptions.EndpointType.HOSTNAME && !hostname.isEmpty();
        reply.map((withIp ? 1 : 0) + (withHostname ? 1 : 0));
        if (withIp) {
            reply.field("ip", ip);
        }
        if (withHostname) {
            reply.field("hostname", hostname);
        }
    }

    /** A node that has met nobody does not know its address, but the client has just reached it at one. */
    private static String ip(Call call, NodeView node) {
        boolean lonely = node.has(NodeFlags.MYSELF)
                && node.address().ip().isEmpty()
                && call.client().hasConnection();
        return lonely
                ? Dialer.ip(call.client().connection().localAddress())
                : node.address().ip();
    }

    private void shards(Call call, Bus bus) {
        Reply reply = call.reply();
        List<List<NodeView>> shards = shardsOf(bus.read(ClusterCore::view));
        reply.array(shards.size());
        for (List<NodeView> shard : shards) {
            SlotSet slots = shard.getFirst().slots();
            reply.map(2);
            reply.bulk("slots");
            reply.array(2 * slots.rangeCount());
            for (int range = 0; range < slots.rangeCount(); range++) {
                reply.integer(slots.first(range));
                reply.integer(slots.last(range));
            }
            reply.bulk("nodes");
            reply.array(shard.size());
            shard.forEach(node -> describeInShards(call, node));
        }
    }

    private void describeInShards(Call call, NodeView node) {
        Reply reply = call.reply();
        NodeAddress address = node.address();
        int plainPort = options.usesTls() ? address.otherPort() : address.port();
        int tlsPort = options.usesTls() ? address.port() : address.otherPort();
        String hostname = node.names().hostname();
        reply.map(6 + (plainPort == 0 ? 0 : 1) + (tlsPort == 0 ? 0 : 1) + (hostname.isEmpty() ? 0 : 1));
        reply.field("id", node.id().text());
        if (plainPort != 0) {
            reply.field("port", plainPort);
        }
        if (tlsPort != 0) {
            reply.field("tls-port", tlsPort);
        }
        reply.field("ip", ip(call, node));
        reply.field("endpoint", options.endpoint(ip(call, node), hostname));
        if (!hostname.isEmpty()) {
            reply.field("hostname", hostname);
        }
        reply.field("role", node.primary() == null ? "master" : "replica");
        reply.field("replication-offset", node.offset());
        reply.field("health", node.has(NodeFlags.FAILED) ? "fail" : isOnline(node) ? "online" : "loading");
    }

    private static void links(Call call, Bus bus) {
        Reply reply = call.reply();
        List<Sockets.Description> links = bus.sockets().describe();
        reply.array(links.size());
        for (Sockets.Description link : links) {
            reply.map(6);
            reply.field("direction", link.inbound() ? "from" : "to");
            reply.field("node", link.node().text());
            reply.field("create-time", link.createdAtMs());
            reply.field("events", link.unsentBytes() > 0 ? "rw" : "r");
            reply.field("send-buffer-allocated", link.unsentBytes());
            reply.field("send-buffer-used", link.unsentBytes());
        }
    }
}
