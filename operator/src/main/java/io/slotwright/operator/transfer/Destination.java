package io.slotwright.operator.transfer;

import static java.util.Objects.requireNonNull;

import io.slotwright.operator.api.BootstrapStatus;
import io.slotwright.operator.link.Address;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.observe.Vitals;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The nodes that a restore or an import fills, from the moment at which it emptied them. */
final class Destination {
    static final Outcome HOLDS_DATA =
            Outcome.of(Outcome.Kind.SKIPPED, "the nodes hold data already, which a bootstrap never overwrites");

    /** Emptying a node, or some of its slots, takes time in proportion to its keys. */
    static final Duration TIMEOUT = Duration.ofMinutes(10);

    private static final Duration REPORT_TIMEOUT = Duration.ofSeconds(3);

    private final Survey nodes;
    private final Layout layout;
    private final Map<Address, String> sessions = new HashMap<>();

    /** Erases what an earlier attempt left. The nodes refuse that for any other data. */
    Destination(Survey nodes, Layout layout) {
        this.nodes = nodes;
        this.layout = layout;
        for (Server primary : layout.primaries()) {
            sessions.put(
                    primary.address(),
                    nodes.call(primary.address(), TIMEOUT, "INGEST", "RESET").text());
        }
    }

    /** The layout, once every primary is closed to writes. */
    static Layout look(Survey nodes) {
        Layout layout = nodes.layout();
        for (Server primary : layout.primaries()) {
            if (!Set.of("yes", "cutover").contains(primary.field("ingest_mode"))) {
                throw new TransferException(primary.address() + " does not have the option ingest set to yes");
            }
        }
        return layout;
    }

    /** Followers count too: one that holds data of its own may be all that is left of it. */
    static boolean holdsData(Layout layout) {
        return Stream.concat(
                        layout.primaries().stream(),
                        layout.shards().stream().flatMap(shard -> shard.followers().stream()))
                .anyMatch(node -> node.field("ingest_fillable").equals("0")
                        && Vitals.parse(node.info()).keys() > 0);
    }

    /** Opens a feed to each primary that has some of the slots. */
    Feed open(Slots slots) {
        Feed feed = new Feed();
        try {
            for (Layout.Shard shard : layout.shards()) {
                Slots shared = shard.slots().within(slots);
                Address address = shard.primary().address();
                if (!shared.isEmpty()) {
                    feed.add(nodes.connector(), address, requireNonNull(sessions.get(address)), shared);
                }
            }
            return feed;
        } catch (RuntimeException e) {
            feed.close();
            throw e;
        }
    }

    /** A promoted follower may lack the last of what its primary was sent, and nothing would ever send that again. */
    void requireUnchanged(Layout now) {
        if (!now.continues(layout)) {
            throw new TransferException("a shard failed over or slots moved while the data came in");
        }
    }

    /** Throws unless every follower has all that was sent so far. */
    void requireCopies(Layout now, Duration patience) {
        now.shards()
                .forEach(shard ->
                        shard.followers().forEach(follower -> nodes.awaitCopy(follower, shard.primary(), patience)));
    }

    /** Leaves the status with a primary, where the operator reads it. It needs no other way to reach us. */
    static void report(Survey nodes, Layout layout, BootstrapStatus status) {
        String json = Json.line(new BootstrapStatus(status.phase(), Json.shorten(status.message()), status.lagBytes()));
        try {
            nodes.call(layout.shards().getFirst().primary().address(), REPORT_TIMEOUT, "INGEST", "REPORT", json);
        } catch (TransferException unreachable) {
            // The transfer itself will find that out, and the next report is a second away.
        }
    }
}
