package io.slotwright.node.pubsub;

import io.slotwright.node.base.Blob;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** One client's subscriptions. Guarded by {@link Channels}. */
final class Subscriber {
    final Client client;

    private final Map<Topic, Set<Blob>> names = new EnumMap<>(Topic.class);

    Subscriber(Client client) {
        this.client = client;
    }

    Set<Blob> names(Topic topic) {
        return names.computeIfAbsent(topic, unused -> new LinkedHashSet<>());
    }

    /** The count that a confirmation carries: sharded channels are counted apart. */
    int count(Topic topic) {
        return topic == Topic.SHARD_CHANNEL
                ? names(topic).size()
                : names(Topic.CHANNEL).size() + names(Topic.PATTERN).size();
    }

    void publishCounts() {
        ClientDescription.Details details = ClientDescription.details(client);
        details.channels = names(Topic.CHANNEL).size();
        details.patterns = names(Topic.PATTERN).size();
        details.shardChannels = names(Topic.SHARD_CHANNEL).size();
        client.set(ClientFlag.SUBSCRIBED, details.channels + details.patterns + details.shardChannels > 0);
    }
}
