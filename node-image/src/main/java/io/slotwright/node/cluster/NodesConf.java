package io.slotwright.node.cluster;

import io.slotwright.node.base.HashSlot;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The text of nodes.conf and of CLUSTER NODES, as Redis 7.2 writes it. Also reads the files of Redis 7.0 and Valkey. */
public final class NodesConf {
    private static final List<Map.Entry<String, Integer>> FLAG_NAMES = List.of(
            Map.entry("myself", NodeFlags.MYSELF),
            Map.entry("master", NodeFlags.PRIMARY),
            Map.entry("slave", NodeFlags.FOLLOWER),
            Map.entry("fail?", NodeFlags.SUSPECT),
            Map.entry("fail", NodeFlags.FAILED),
            Map.entry("handshake", NodeFlags.HANDSHAKE),
            Map.entry("noaddr", NodeFlags.NO_ADDRESS),
            Map.entry("nofailover", NodeFlags.NO_FAILOVER));
    private static final Pattern ADDRESS = Pattern.compile("(.*):(\\d{1,5})(?:@(\\d{1,5}))?");
    private static final Pattern MOVE = Pattern.compile("\\[(\\d+)-([<>])-(\\w+)]");
    private static final int FIXED_FIELDS = 8;

    private final List<NodeView> nodes = new ArrayList<>();
    private final List<OpenMove> moves = new ArrayList<>();
    private final Set<NodeId> seen = new HashSet<>();
    private long currentEpoch;
    private long lastVoteEpoch;

    private NodesConf() {}

    /** The file's text. Under {@code tlsCluster} the main port of each address is a TLS one. */
    public static String format(ClusterView view, boolean tlsCluster) {
        StringBuilder text = new StringBuilder();
        for (NodeView node : view.nodes()) {
            if (!node.has(NodeFlags.HANDSHAKE)) {
                String nodename = node.names().nodename();
                String address = node.address() + "," + node.names().hostname()
                        + (nodename.isEmpty() ? "" : ",nodename=" + nodename)
                        + (tlsCluster ? ",tcp-port=" : ",tls-port=")
                        + node.address().otherPort()
                        + ",shard-id=" + node.shardId();
                text.append(line(node, address, view.moves())).append('\n');
            }
        }
        return text + "vars currentEpoch " + view.currentEpoch() + " lastVoteEpoch " + view.lastVoteEpoch() + "\n";
    }

    /** One line of CLUSTER NODES, showing the given client port. */
    public static String describe(NodeView node, int port, List<OpenMove> moves) {
        String hostname = node.names().hostname();
        String address = node.address().ip() + ":" + port + "@" + node.address().busPort();
        return line(node, hostname.isEmpty() ? address : address + "," + hostname, moves);
    }

    private static String line(NodeView node, String address, List<OpenMove> moves) {
        StringJoiner flags = new StringJoiner(",").setEmptyValue("noflags");
        FLAG_NAMES.stream().filter(flag -> node.has(flag.getValue())).forEach(flag -> flags.add(flag.getKey()));
        StringJoiner line = new StringJoiner(" ")
                .add(node.id().text())
                .add(address)
                .add(flags.toString())
                .add(Objects.toString(node.primary(), "-"))
                .add(node.pingSentMs() + " " + node.pongReceivedMs() + " " + node.configEpoch())
                .add(node.connected() ? "connected" : "disconnected");
        if (!node.slots().isEmpty()) {
            line.add(node.slots().toString());
        }
        if (node.has(NodeFlags.MYSELF)) {
            moves.forEach(
                    move -> line.add("[" + move.slot() + (move.importing() ? "-<-" : "->-") + move.other() + "]"));
        }
        return line.toString();
    }

    /** Reads a file, or throws an IllegalArgumentException that names the line and what is wrong with it. */
    public static ClusterView parse(String text) {
        NodesConf file = new NodesConf();
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            try {
                file.readLine(lines.get(i).strip());
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException("line " + (i + 1) + ": " + e.getMessage(), e);
            }
        }
        if (file.nodes.stream().filter(node -> node.has(NodeFlags.MYSELF)).count() != 1) {
            throw new IllegalArgumentException("exactly one line must have the flag myself");
        }
        return new ClusterView(file.nodes, file.moves, file.currentEpoch, file.lastVoteEpoch);
    }

    private void readLine(String line) {
        List<String> fields = List.of(line.split("\\s+", -1));
        if (fields.getFirst().equals("vars")) {
            for (int i = 1; i + 1 < fields.size(); i += 2) {
                if (fields.get(i).equals("currentEpoch")) {
                    currentEpoch = number(fields.get(i + 1), Long.MAX_VALUE);
                } else if (fields.get(i).equals("lastVoteEpoch")) {
                    lastVoteEpoch = number(fields.get(i + 1), Long.MAX_VALUE);
                }
            }
        } else if (!line.isEmpty()) {
            nodes.add(readNode(fields));
        }
    }

    private NodeView readNode(List<String> fields) {
        if (fields.size() < FIXED_FIELDS) {
            throw new IllegalArgumentException("a node needs " + FIXED_FIELDS + " fields, not " + fields.size());
        }
        NodeId id = new NodeId(fields.get(0));
        if (!seen.add(id)) {
            throw new IllegalArgumentException("node " + id + " appears twice");
        }
        List<String> parts = List.of(fields.get(1).split(",", -1));
        Map<String, String> keys = new HashMap<>();
        for (String part : parts.subList(Math.min(2, parts.size()), parts.size())) {
            int equals = part.indexOf('=');
            if (equals < 0) {
                throw new IllegalArgumentException("'" + part + "' is not key=value");
            }
            keys.put(part.substring(0, equals), part.substring(equals + 1));
        }
        NodeNames names =
                new NodeNames(plain(parts.size() > 1 ? parts.get(1) : ""), plain(keys.getOrDefault("nodename", "")));
        NodeId primary = fields.get(3).equals("-") ? null : new NodeId(fields.get(3));
        // Redis 7.0 has no shard ids: a primary's own id serves, and its followers share it.
        NodeId shardId = new NodeId(keys.getOrDefault(
                "shard-id", Objects.requireNonNullElse(primary, id).text()));
        NodeAddress address =
                readAddress(parts.getFirst(), keys.getOrDefault("tls-port", keys.getOrDefault("tcp-port", "0")));
        return new NodeView(
                id,
                address,
                names,
                shardId,
                readFlags(fields.get(2)),
                primary,
                0,
                0,
                number(fields.get(6), Long.MAX_VALUE),
                false,
                0,
                readSlots(fields.subList(FIXED_FIELDS, fields.size())));
    }

    private static NodeAddress readAddress(String text, String otherPort) {
        Matcher address = ADDRESS.matcher(text);
        if (!address.matches()) {
            throw new IllegalArgumentException("'" + text + "' is not ip:port@bus-port");
        }
        int port = port(address.group(2));
        int busPort = address.group(3) == null ? port + NodeAddress.BUS_PORT_OFFSET : port(address.group(3));
        return new NodeAddress(plain(address.group(1)), port, port(otherPort), busPort);
    }

    private static int readFlags(String text) {
        int flags = 0;
        for (String name : text.split(",", -1)) {
            if (!name.equals("noflags")) {
                flags |= FLAG_NAMES.stream()
                        .filter(flag -> flag.getKey().equals(name))
                        .findFirst()
                        .orElseThrow(() -> new IllegalArgumentException("unknown flag '" + name + "'"))
                        .getValue();
            }
        }
        return flags;
    }

    private SlotSet readSlots(List<String> fields) {
        BitSet slots = new BitSet();
        for (String field : fields) {
            Matcher move = MOVE.matcher(field);
            if (move.matches()) {
                moves.add(new OpenMove(slot(move.group(1)), move.group(2).equals("<"), new NodeId(move.group(3))));
                continue;
            }
            int dash = field.indexOf('-');
            int first = slot(dash < 0 ? field : field.substring(0, dash));
            int last = slot(field.substring(dash + 1));
            if (first > last) {
                throw new IllegalArgumentException("the slot range " + field + " runs backwards");
            }
            slots.set(first, last + 1);
        }
        return SlotSet.of(slots);
    }

    private static String plain(String text) {
        if (!NodeNames.isPlain(text)) {
            throw new IllegalArgumentException("a name or address is too long or holds a forbidden character");
        }
        return text;
    }

    private static int slot(String text) {
        return (int) number(text, HashSlot.COUNT - 1);
    }

    private static int port(String text) {
        return (int) number(text, 65_535);
    }

    private static long number(String text, long max) {
        long value = text.matches("\\d{1,18}") ? Long.parseLong(text) : -1;
        if (value < 0 || value > max) {
            throw new IllegalArgumentException("'" + text + "' is not a number from 0 to " + max);
        }
        return value;
    }
}
