package io.slotwright.operator.observe;

import io.slotwright.operator.link.Address;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What one node believes of the cluster.
 *
 * @param peers by id, itself included; nodes that it is still greeting have made-up ids
 * @param serving whether its cluster state is ok
 * @param strays slots of which it holds keys without owning them; looked for only when something is amiss
 */
public record ClusterView(
        Peer myself, Map<String, Peer> peers, Slots migrating, Slots importing, boolean serving, Slots strays) {

    /** The view of a node that is not in cluster mode. */
    public static final ClusterView NONE = new ClusterView(
            new Peer("", new Address("", 0), Set.of(), null, 0, Slots.NONE),
            Map.of(),
            Slots.NONE,
            Slots.NONE,
            true,
            Slots.NONE);

    /** One line of CLUSTER NODES. */
    public record Peer(
            String id,
            Address address,
            Set<String> flags,
            @Nullable String primaryId,
            long epoch,
            Slots slots) {
        public boolean primary() {
            return flags.contains("master");
        }

        public boolean failed() {
            return flags.contains("fail");
        }

        /** This node has had no answer from it for the node timeout. */
        public boolean suspected() {
            return flags.contains("fail?");
        }

        public boolean inHandshake() {
            return flags.contains("handshake");
        }
    }

    /** Reads the reply to CLUSTER NODES. */
    public static ClusterView parse(String nodes, boolean serving) {
        Map<String, Peer> peers = new LinkedHashMap<>();
        BitSet migrating = new BitSet();
        BitSet importing = new BitSet();
        nodes.lines().filter(line -> !line.isBlank()).forEach(line -> {
            Peer peer = peer(List.of(line.split(" ")), migrating, importing);
            peers.put(peer.id(), peer);
        });
        Peer myself = peers.values().stream()
                .filter(peer -> peer.flags().contains("myself"))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("CLUSTER NODES has no line for myself"));
        return new ClusterView(myself, peers, Slots.of(migrating), Slots.of(importing), serving, Slots.NONE);
    }

    private static Peer peer(List<String> words, BitSet migrating, BitSet importing) {
        if (words.size() < 8) {
            throw new IllegalArgumentException("a line of CLUSTER NODES is cut short: " + words);
        }
        BitSet slots = new BitSet();
        for (String word : words.subList(8, words.size())) {
            String[] ends = word.replace("[", "").split("-", 3);
            int first = Integer.parseInt(ends[0]);
            if (word.startsWith("[")) {
                (ends[1].equals(">") ? migrating : importing).set(first);
            } else {
                slots.set(first, Integer.parseInt(ends[ends.length - 1]) + 1);
            }
        }
        return new Peer(
                words.get(0),
                Address.parse(words.get(1).split("[@,]", 2)[0]),
                Set.copyOf(List.of(words.get(2).split(","))),
                words.get(3).equals("-") ? null : words.get(3),
                Long.parseLong(words.get(6)),
                Slots.of(slots));
    }

    public Slots open() {
        return migrating.plus(importing);
    }

    /** The slots that this node takes the given one to own. */
    public Slots slotsOf(String id) {
        Peer peer = peers.get(id);
        return peer == null ? Slots.NONE : peer.slots();
    }

    public ClusterView withStrays(Slots found) {
        return new ClusterView(myself, peers, migrating, importing, serving, found);
    }
}
