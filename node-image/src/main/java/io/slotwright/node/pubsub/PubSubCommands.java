package io.slotwright.node.pubsub;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.MAY_REPLICATE;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.PUBSUB;
import static io.slotwright.node.engine.Flag.STALE;
import static io.slotwright.node.engine.Flag.WHILE_SUBSCRIBED;
import static io.slotwright.node.engine.KeyFlag.NOT_KEY;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Glob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Router;
import java.util.List;

/** Subscribing, publishing and PUBSUB. A sentinel brings its own PUBLISH and has no sharded channels. */
public final class PubSubCommands {
    private PubSubCommands() {}

    public static void register(Engine engine, Channels channels) {
        CommandTable table = engine.commands();
        registerSubscribing(table, channels, Topic.CHANNEL);
        registerSubscribing(table, channels, Topic.PATTERN);
        if (engine.isSentinel()) {
            return;
        }
        registerSubscribing(table, channels, Topic.SHARD_CHANNEL);
        table.add(pubsub("PUBLISH", 3).flags(FAST, MAY_REPLICATE).runs(call -> publish(call, channels, false)));
        table.add(pubsub("SPUBLISH", 3)
                .flags(FAST, MAY_REPLICATE)
                .key(1, NOT_KEY)
                .runs(call -> publish(call, channels, true)));
        table.add(pubsub("PUBSUB|NUMPAT", 2).runs(call -> call.reply().integer(channels.countNames(Topic.PATTERN))));
        registerQuestions(table, channels, "PUBSUB|", Topic.CHANNEL);
        registerQuestions(table, channels, "PUBSUB|SHARD", Topic.SHARD_CHANNEL);
    }

    private static CommandBuilder pubsub(String name, int arity) {
        return command(name, arity).flags(PUBSUB, LOADING, STALE);
    }

    private static void registerSubscribing(CommandTable table, Channels channels, Topic topic) {
        table.add(subscribing(topic, "subscribe", -2).runs(call -> channels.subscribe(call, topic)));
        table.add(subscribing(topic, "unsubscribe", -1).runs(call -> channels.unsubscribe(call, topic)));
    }

    private static CommandBuilder subscribing(Topic topic, String verb, int arity) {
        CommandBuilder declared = pubsub(topic.word(verb), arity).flags(NOSCRIPT, WHILE_SUBSCRIBED);
        return topic == Topic.SHARD_CHANNEL ? declared.keys(1, -1, 1, NOT_KEY) : declared;
    }

    private static void registerQuestions(CommandTable table, Channels channels, String prefix, Topic topic) {
        table.add(pubsub(prefix + "CHANNELS", -2).usage("[<pattern>]").runs(call -> list(call, channels.names(topic))));
        table.add(pubsub(prefix + "NUMSUB", -2).usage("[<channel> ...]").runs(call -> {
            call.reply().array(2 * (call.args().count() - 2));
            for (int i = 2; i < call.args().count(); i++) {
                call.reply().bulk(call.arg(i));
                call.reply()
                        .integer(channels.countSubscribers(topic, call.args().blob(i)));
            }
        }));
    }

    private static void list(Call call, List<Blob> names) {
        if (call.args().count() > 3) {
            throw CommandTable.badSubcommand(call.args());
        }
        call.reply()
                .bulks(names.stream()
                        .map(Blob::slice)
                        .filter(name -> call.args().count() == 2 || Glob.matches(call.arg(2), name))
                        .map(Slice::text)
                        .toList());
    }

    private static void publish(Call call, Channels channels, boolean sharded) {
        call.reply().integer(channels.deliver(call.arg(1), call.arg(2), sharded));
        Router router = call.engine().hooks().router();
        if (router != null) {
            router.publish(call.arg(1), call.arg(2), sharded);
        } else if (!call.engine().isFollower()) {
            call.replicateAlso(Effects.ANY_DATABASE, Effects.TO_FOLLOWERS, call.args());
        }
    }
}
