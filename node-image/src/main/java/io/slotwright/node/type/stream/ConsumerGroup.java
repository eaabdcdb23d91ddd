package io.slotwright.node.type.stream;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Check;
import io.slotwright.node.type.HeapSizes;
import java.util.Collection;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A position in a stream that several consumers share, and the entries delivered to them but not yet acknowledged. */
public final class ConsumerGroup {
    /** The count of entries read when deletions or a chosen id have made it unknowable. */
    public static final long UNKNOWN = -1;

    private static final int PENDING_BYTES = 2 * HeapSizes.TREE_ENTRY_BYTES + 2 * HeapSizes.SMALL_OBJECT_BYTES;
    private static final int NAMED_BYTES = 224;

    private final StreamLog stream;
    private final Blob name;
    private final TreeMap<StreamId, PendingEntry> pending = new TreeMap<>();
    private final TreeMap<Blob, StreamConsumer> consumers = new TreeMap<>();
    private StreamId lastDeliveredId = StreamId.MIN;
    private long entriesRead;
    private long memoryBytes;

    ConsumerGroup(StreamLog stream, Blob name) {
        this.stream = stream;
        this.name = name;
        countMemory(NAMED_BYTES + (long) name.length());
    }

    public Blob name() {
        return name;
    }

    public StreamId lastDeliveredId() {
        return lastDeliveredId;
    }

    /** How many entries the stream had been given up to the last delivered one, or {@link #UNKNOWN}. */
    public long entriesRead() {
        return entriesRead;
    }

    public void setPosition(StreamId newLastDeliveredId, long newEntriesRead) {
        lastDeliveredId = newLastDeliveredId;
        entriesRead = newEntriesRead;
    }

    /** Moves on to the next entry of the stream. */
    public void advance(StreamId id) {
        if (entriesRead != UNKNOWN && !mayHaveGapsFrom(id)) {
            entriesRead++;
        } else if (stream.entriesAdded() > 0) {
            entriesRead = entriesAddedUpTo(id);
        }
        lastDeliveredId = id;
    }

    /** How many entries are yet to be delivered, if that can be known without counting them. */
    public OptionalLong lag() {
        if (stream.entriesAdded() == 0) {
            return OptionalLong.of(0);
        }
        boolean counted = entriesRead != UNKNOWN && !mayHaveGapsFrom(lastDeliveredId);
        long read = counted ? entriesRead : entriesAddedUpTo(lastDeliveredId);
        return read == UNKNOWN ? OptionalLong.empty() : OptionalLong.of(stream.entriesAdded() - read);
    }

    private boolean mayHaveGapsFrom(StreamId id) {
        StreamId deleted = stream.maxDeletedId();
        return stream.length() > 0 && !stream.firstId().isAfter(deleted) && !id.isAfter(deleted);
    }

    /** Known only at the stream's end, or at its start if no entry after that was deleted. */
    private long entriesAddedUpTo(StreamId id) {
        if (id.isAfter(stream.lastId())) {
            return UNKNOWN;
        }
        if (stream.length() == 0 || id.equals(stream.lastId())) {
            return stream.entriesAdded();
        }
        StreamId first = stream.firstId();
        if (id.isAfter(first) || !first.isAfter(stream.maxDeletedId())) {
            return UNKNOWN;
        }
        return stream.entriesAdded() - stream.length() + (id.equals(first) ? 1 : 0);
    }

    /** In the order of their names. */
    public Collection<StreamConsumer> consumers() {
        return Collections.unmodifiableCollection(consumers.values());
    }

    public @Nullable StreamConsumer consumer(Blob consumerName) {
        return consumers.get(consumerName);
    }

    /** Adds a consumer whose name is not taken. */
    public StreamConsumer createConsumer(Blob consumerName, long seenAtMs) {
        StreamConsumer consumer = new StreamConsumer(consumerName, seenAtMs);
        Check.that(consumers.put(consumerName, consumer) == null, "a consumer is created once");
        countMemory(NAMED_BYTES + (long) consumerName.length());
        return consumer;
    }

    /** Its pending entries go with it. */
    public void deleteConsumer(StreamConsumer consumer) {
        consumer.owned.keySet().forEach(pending::remove);
        consumers.remove(consumer.name());
        countMemory(-NAMED_BYTES - consumer.name().length() - (long) consumer.owned.size() * PENDING_BYTES);
    }

    /** A view that cannot be changed. */
    public NavigableMap<StreamId, PendingEntry> pending() {
        return Collections.unmodifiableNavigableMap(pending);
    }

    /** Makes an entry pending for a consumer of this group, taking it from any other. */
    public PendingEntry assign(StreamId id, StreamConsumer owner, long deliveredAtMs, long deliveryCount) {
        PendingEntry entry = new PendingEntry(id, owner, deliveredAtMs, deliveryCount);
        PendingEntry former = pending.put(id, entry);
        if (former == null) {
            countMemory(PENDING_BYTES);
        } else {
            former.owner().owned.remove(id);
        }
        owner.owned.put(id, entry);
        return entry;
    }

    /** Returns whether the entry was pending. */
    public boolean acknowledge(StreamId id) {
        PendingEntry entry = pending.remove(id);
        if (entry != null) {
            entry.owner().owned.remove(id);
            countMemory(-PENDING_BYTES);
        }
        return entry != null;
    }

    private void countMemory(long change) {
        memoryBytes += change;
        stream.countMemory(change);
    }

    long memoryBytes() {
        return memoryBytes;
    }

    ConsumerGroup copyFor(StreamLog otherStream) {
        ConsumerGroup copy = new ConsumerGroup(otherStream, name);
        copy.setPosition(lastDeliveredId, entriesRead);
        for (StreamConsumer consumer : consumers.values()) {
            StreamConsumer twin = copy.createConsumer(consumer.name(), consumer.seenAtMs());
            twin.setActiveAtMs(consumer.activeAtMs());
            for (PendingEntry entry : consumer.owned.values()) {
                copy.assign(entry.id(), twin, entry.deliveredAtMs(), entry.deliveryCount());
            }
        }
        return copy;
    }
}
