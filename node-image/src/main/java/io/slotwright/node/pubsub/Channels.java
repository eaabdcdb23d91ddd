package io.slotwright.node.pubsub;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Glob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.resp.RespWriter;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who is subscribed to what on this node. One lock orders messages and confirmations, so that all subscribers see one
 * order, and none gets a message before "subscribe" or after "unsubscribe". Any thread may call, holding any lock.
 */
public final class Channels {
    private final Map<Topic, Map<Blob, Set<Subscriber>>> topics = new EnumMap<>(Topic.class);

    public Channels(Engine engine) {
        engine.info().add("Stats", fields -> {
            fields.put("pubsub_channels", countNames(Topic.CHANNEL));
            fields.put("pubsub_patterns", countNames(Topic.PATTERN));
            fields.put("pubsubshard_channels", countNames(Topic.SHARD_CHANNEL));
        });
    }

    /** Gives a message to this node's subscribers, and returns how many got it. */
    public synchronized int deliver(Slice channel, Slice message, boolean sharded) {
        Topic topic = sharded ? Topic.SHARD_CHANNEL : Topic.CHANNEL;
        int count = send(subscribers(topic).get(channel.toBlob()), reply -> {
            reply.push(3);
            reply.bulk(topic.word("message"));
            reply.bulk(channel);
            reply.bulk(message);
        });
        return sharded ? count : count + deliverByPattern(channel, message);
    }

    private int deliverByPattern(Slice channel, Slice message) {
        int count = 0;
        for (Map.Entry<Blob, Set<Subscriber>> pattern :
                subscribers(Topic.PATTERN).entrySet()) {
            if (Glob.matches(pattern.getKey().slice(), channel)) {
                count += send(pattern.getValue(), reply -> {
                    reply.push(4);
                    reply.bulk("pmessage");
                    reply.bulk(pattern.getKey());
                    reply.bulk(channel);
                    reply.bulk(message);
                });
            }
        }
        return count;
    }

    private static int send(@Nullable Set<Subscriber> audience, Consumer<Reply> message) {
        if (audience == null) {
            return 0;
        }
        Map<Integer, byte[]> byProtocol = new HashMap<>();
        for (Subscriber subscriber : audience) {
            subscriber
                    .client
                    .connection()
                    .push(byProtocol.computeIfAbsent(
                            subscriber.client.protocol(), protocol -> RespWriter.encode(protocol, message)));
        }
        return audience.size();
    }

    /** For slots that this shard no longer serves: their subscribers are told "sunsubscribe". */
    public synchronized void dropShardChannels(IntPredicate slots) {
        for (Blob name : names(Topic.SHARD_CHANNEL)) {
            if (slots.test(name.slice().slot())) {
                for (Subscriber subscriber :
                        List.copyOf(subscribers(Topic.SHARD_CHANNEL).getOrDefault(name, Set.of()))) {
                    remove(subscriber, Topic.SHARD_CHANNEL, name);
                    subscriber.client.push(confirmation(subscriber, Topic.SHARD_CHANNEL, "unsubscribe", name));
                }
            }
        }
    }

    /** Whether each of a client's subscriptions passes the test, which is told whether the name is a pattern. */
    public synchronized boolean allSubscriptionsMatch(Client client, BiPredicate<Slice, Boolean> test) {
        Subscriber subscriber = client.attachment(Subscriber.class);
        return subscriber == null
                || Stream.of(Topic.values())
                        .allMatch(topic -> subscriber.names(topic).stream()
                                .allMatch(name -> test.test(name.slice(), topic == Topic.PATTERN)));
    }

    /** Ends a client's subscriptions without telling it. */
    public synchronized void leaveAll(Client client) {
        Subscriber subscriber = client.attachment(Subscriber.class);
        if (subscriber != null) {
            for (Topic topic : Topic.values()) {
                List.copyOf(subscriber.names(topic)).forEach(name -> remove(subscriber, topic, name));
            }
        }
    }

    synchronized void subscribe(Call call, Topic topic) {
        Subscriber subscriber = subscriber(call.client());
        for (Blob name : namesIn(call.args())) {
            subscriber.names(topic).add(name);
            subscribers(topic)
                    .computeIfAbsent(name, unused -> new LinkedHashSet<>())
                    .add(subscriber);
            subscriber.publishCounts();
            confirm(call, confirmation(subscriber, topic, "subscribe", name));
        }
    }

    synchronized void unsubscribe(Call call, Topic topic) {
        Subscriber subscriber = subscriber(call.client());
        List<Blob> names = call.args().count() > 1 ? namesIn(call.args()) : List.copyOf(subscriber.names(topic));
        for (Blob name : names) {
            remove(subscriber, topic, name);
            confirm(call, confirmation(subscriber, topic, "unsubscribe", name));
        }
        if (names.isEmpty()) {
            confirm(call, confirmation(subscriber, topic, "unsubscribe", null));
        }
    }

    private static List<Blob> namesIn(Args args) {
        return IntStream.range(1, args.count()).mapToObj(args::blob).toList();
    }

    private Subscriber subscriber(Client client) {
        if (!client.hasConnection()) {
            throw CommandException.error("This client cannot subscribe");
        }
        if (client.attachment(Subscriber.class) == null) {
            client.onClose(() -> leaveAll(client));
        }
        return client.attachment(Subscriber.class, () -> new Subscriber(client));
    }

    private void remove(Subscriber subscriber, Topic topic, Blob name) {
        subscriber.names(topic).remove(name);
        subscribers(topic).computeIfPresent(name, (unused, audience) -> {
            audience.remove(subscriber);
            return audience.isEmpty() ? null : audience;
        });
        subscriber.publishCounts();
    }

    /** It queues with the messages, to keep its place among them, unless EXEC needs it as an element. */
    private static void confirm(Call call, Consumer<Reply> confirmation) {
        if (call.isNested()) {
            confirmation.accept(call.reply());
        } else {
            call.client().push(confirmation);
        }
    }

    private static Consumer<Reply> confirmation(Subscriber subscriber, Topic topic, String verb, @Nullable Blob name) {
        return reply -> {
            reply.push(3);
            reply.bulk(topic.word(verb));
            reply.bulkOrNil(name == null ? null : name.slice().text());
            reply.integer(subscriber.count(topic));
        };
    }

    synchronized List<Blob> names(Topic topic) {
        return List.copyOf(subscribers(topic).keySet());
    }

    synchronized int countNames(Topic topic) {
        return subscribers(topic).size();
    }

    synchronized int countSubscribers(Topic topic, Blob name) {
        return subscribers(topic).getOrDefault(name, Set.of()).size();
    }

    private Map<Blob, Set<Subscriber>> subscribers(Topic topic) {
        return topics.computeIfAbsent(topic, unused -> new LinkedHashMap<>());
    }
}
