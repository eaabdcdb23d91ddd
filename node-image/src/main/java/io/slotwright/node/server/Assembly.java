package io.slotwright.node.server;

import io.slotwright.node.acl.Acl;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.bus.ClusterMode;
import io.slotwright.node.command.acl.AclCommands;
import io.slotwright.node.command.admin.AdminCommands;
import io.slotwright.node.command.bitmap.BitCommands;
import io.slotwright.node.command.connection.ConnectionCommands;
import io.slotwright.node.command.geo.GeoCommands;
import io.slotwright.node.command.hash.HashCommands;
import io.slotwright.node.command.hyperloglog.SketchCommands;
import io.slotwright.node.command.key.KeyCommands;
import io.slotwright.node.command.list.ListCommands;
import io.slotwright.node.command.object.ObjectCommands;
import io.slotwright.node.command.script.ScriptCommands;
import io.slotwright.node.command.set.MemberCommands;
import io.slotwright.node.command.sort.SortCommand;
import io.slotwright.node.command.stream.StreamCommands;
import io.slotwright.node.command.string.StringCommands;
import io.slotwright.node.command.transfer.Transfers;
import io.slotwright.node.command.zset.SortedSetCommands;
import io.slotwright.node.config.Directive;
import io.slotwright.node.config.Formats;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.StopRequest;
import io.slotwright.node.ingest.Ingest;
import io.slotwright.node.monitoring.HealthPort;
import io.slotwright.node.net.Network;
import io.slotwright.node.persistence.Persistence;
import io.slotwright.node.pubsub.Channels;
import io.slotwright.node.pubsub.KeyspaceEvents;
import io.slotwright.node.pubsub.Monitors;
import io.slotwright.node.pubsub.PubSubCommands;
import io.slotwright.node.pubsub.Tracking;
import io.slotwright.node.pubsub.TrackingCommands;
import io.slotwright.node.replication.Replication;
import io.slotwright.node.script.Scripting;
import io.slotwright.node.tls.Tls;
import io.slotwright.node.watch.SentinelMode;
import java.util.List;
import java.util.function.Consumer;

/** Which parts a server is made of. Features open, load and start in this order, and stop in the reverse. */
final class Assembly {
    private Assembly() {}

    static void assemble(Engine engine, Consumer<StopRequest> shutDown) {
        engine.add(new ProcessOptions(engine));
        Channels channels = new Channels(engine);
        AclCommands.register(engine, engine.add(new Acl(engine, channels)));
        Network network = engine.add(new Network(engine));
        Tls tls = engine.add(new Tls(engine, network));
        engine.add(new HealthPort(engine, network));
        engine.add(engine.janitor());
        Tracking tracking = new Tracking(engine);
        Monitors monitors = new Monitors(engine);
        PubSubCommands.register(engine, channels);
        ConnectionCommands.register(engine, List.of(channels::leaveAll, tracking::stop, monitors::leave));
        AdminCommands.register(engine, Formats.spell(network.transport()), shutDown);
        if (!engine.isSentinel()) {
            KeyspaceEvents.register(engine, channels);
            TrackingCommands.register(engine, tracking);
            monitors.register(engine.commands());
            assembleData(engine, tls);
            engine.add(new ClusterMode(engine, network, tls, channels));
        } else {
            engine.add(new SentinelMode(engine, network, tls, channels));
        }
        InertOptions.declare(engine.config());
        renameCommands(engine);
    }

    private static void assembleData(Engine engine, Tls tls) {
        engine.transactions().register(engine.commands());
        KeyCommands.register(engine);
        StringCommands.register(engine);
        // Before replication starts, since it has to see what the node itself had loaded.
        engine.add(new Ingest(engine));
        registerTypes(engine);
        engine.add(new Transfers(engine, tls));
        Dataset dataset = new Dataset(engine);
        engine.add(new Persistence(engine, dataset));
        engine.add(new Replication(engine, dataset, tls));
        ScriptCommands.register(engine, engine.add(new Scripting(engine)));
    }

    private static void registerTypes(Engine engine) {
        HashCommands.register(engine);
        ListCommands.register(engine.commands());
        MemberCommands.register(engine.commands());
        SortedSetCommands.register(engine.commands());
        StreamCommands.register(engine);
        BitCommands.register(engine.commands());
        SketchCommands.register(engine);
        GeoCommands.register(engine.commands());
        SortCommand.register(engine.commands());
        ObjectCommands.register(engine.commands());
    }

    private static void renameCommands(Engine engine) {
        for (Directive line : engine.config().directives("rename-command")) {
            if (line.words().size() != 2) {
                throw line.error("takes a command and its new name");
            }
            try {
                engine.commands().rename(line.words().get(0), line.words().get(1));
            } catch (CommandException e) {
                throw line.error(e.reason());
            }
        }
    }
}
