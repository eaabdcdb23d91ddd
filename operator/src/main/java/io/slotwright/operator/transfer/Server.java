package io.slotwright.operator.transfer;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.observe.ClusterView;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.observe.Vitals;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One server as it described itself: ours, or a Redis or Valkey. */
record Server(Address address, Map<String, String> info, ClusterView view) {
    private static final Pattern FOLLOWER = Pattern.compile("ip=([^,]+),port=([1-9]\\d{0,4}),.*");

    static Server read(NodeLink link) {
        Map<String, String> info = link.call("INFO").fields();
        if ("sentinel".equals(info.getOrDefault("redis_mode", info.get("server_mode")))) {
            throw new TransferException("it is a sentinel; name the primary or one of its replicas");
        }
        boolean clustered = "1".equals(info.get("cluster_enabled"));
        return new Server(
                link.address(),
                info,
                clustered ? ClusterView.parse(link.call("CLUSTER", "NODES").text(), true) : ClusterView.NONE);
    }

    String field(String name) {
        return info.getOrDefault(name, "");
    }

    boolean clustered() {
        return !view.myself().id().isEmpty();
    }

    boolean primary() {
        return field("role").equals("master") && !field("loading").equals("1");
    }

    /** Names the history of writes that this server's data follows. A restart and a promotion each begin a new one. */
    String history() {
        return field("master_replid");
    }

    long offset() {
        return Vitals.parse(info).offset();
    }

    Slots slots() {
        return clustered() ? view.myself().slots() : Slots.ALL;
    }

    boolean follows(Server primary) {
        return clustered()
                ? primary.view.myself().id().equals(view.myself().primaryId())
                : !field("role").equals("master");
    }

    /** Whether it has every write that the primary had when that was read. */
    boolean hasCaughtUpWith(Server primary) {
        return field("master_link_status").equals("up")
                && history().equals(primary.history())
                && offset() >= primary.offset();
    }

    /** The servers that it knows of, but for cluster nodes that have answered already. */
    Stream<Address> neighbours(Set<String> answeredIds) {
        if (clustered()) {
            return view.peers().values().stream()
                    .filter(peer -> !answeredIds.contains(peer.id()) && !peer.failed() && !peer.inHandshake())
                    .map(ClusterView.Peer::address)
                    .filter(peer -> !peer.host().isEmpty() && peer.port() > 0);
        }
        Stream<Address> followers = info.entrySet().stream()
                .filter(field -> field.getKey().matches("slave\\d+"))
                .map(field -> FOLLOWER.matcher(field.getValue()))
                .filter(Matcher::matches)
                .map(line -> new Address(line.group(1), Integer.parseInt(line.group(2))));
        return Stream.concat(followers, Stream.ofNullable(Vitals.parse(info).upstream()));
    }
}
