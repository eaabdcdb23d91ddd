package io.slotwright.node.cluster;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the shell must do, in this order: make {@code stateToSave} durable, then act on the data and the network. A
 * vote or an epoch that was sent but not saved could be given twice after a crash.
 */
public record Effects(
        @Nullable ClusterView stateToSave, List<DataAction> data, List<LinkAction> network, List<String> notes) {
    /** Something to do with a connection. */
    public sealed interface LinkAction {}

    /** Connect, then report {@link ClusterCore#connected} or {@link ClusterCore#closed}. */
    public record Dial(Link link, String host, int port) implements LinkAction {}

    public record Send(Link link, Message message) implements LinkAction {}

    public record Close(Link link) implements LinkAction {}

    /** Something to do with the data. These must run in order, but may take their time. */
    public sealed interface DataAction {}

    public record Assume(Duty duty) implements DataAction {}

    /** Stop writes, wait for those under way, then report {@link ClusterCore#writesPaused} with this number. */
    public record PauseWrites(long pause) implements DataAction {}

    public record ResumeWrites() implements DataAction {}

    /** Delete the keys of slots that another shard has taken. */
    public record DropKeys(SlotSet slots) implements DataAction {}
}
