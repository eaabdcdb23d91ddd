package io.slotwright.node.replication;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.ALL_KEYS;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.NO_ASYNC_LOADING;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Ids;
import io.slotwright.node.config.Formats;
import io.slotwright.node.effect.History;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import java.util.List;

/** REPLICAOF and ROLE. */
record RoleCommands(Engine engine, Journal journal, Followers followers, Role role) {
    void register() {
        engine.commands()
                .add(CommandBuilder.debug("CHANGE-REPL-ID", 2).flags(ALL_KEYS).runs(call -> {
                    journal.restart(new History(
                            Ids.random(), journal.offset(), journal.stream().database()));
                    call.reply().ok();
                }));
        for (String name : List.of("REPLICAOF", "SLAVEOF")) {
            engine.commands()
                    .add(command(name, 3)
                            .flags(ADMIN, NOSCRIPT, LOADING, STALE, NO_ASYNC_LOADING, ALL_KEYS)
                            .runs(this::replicaOf));
        }
        engine.commands()
                .add(command("ROLE", 1)
                        .flags(NOSCRIPT, LOADING, STALE, FAST)
                        .in(Category.ADMIN, Category.DANGEROUS)
                        .runs(call -> describe(call.reply())));
    }

    private void replicaOf(Call call) {
        Args args = call.args();
        if (engine.isClustered()) {
            throw CommandException.error("REPLICAOF not allowed in cluster mode.");
        }
        if (role.isHandingOver()) {
            throw CommandException.error("REPLICAOF not allowed while failing over.");
        }
        if (!call.client().isNormal() || call.client().has(ClientFlag.FOLLOWER)) {
            throw CommandException.error("Command is not valid when client is a replica.");
        }
        boolean promotion = args.is(1, "NO") && args.is(2, "ONE");
        // A sync that hangs may be turned to another primary, but half a snapshot is nothing to promote.
        if (engine.isLoading() && (promotion || role.upstream() == null)) {
            throw CommandException.loading();
        }
        if (promotion) {
            role.becomePrimary();
            call.reply().ok();
            return;
        }
        int port = (int) args.longAt(2, 0, 65535, "Invalid master port");
        Upstream.Primary primary = new Upstream.Primary(ReplicationOptions.host(args.text(1)), port, null);
        Upstream current = role.upstream();
        if (current != null && current.primary.equals(primary)) {
            call.reply().simple("OK Already connected to specified master");
        } else {
            role.becomeFollower(primary, false);
            call.reply().ok();
        }
    }

    private void describe(Reply reply) {
        Upstream upstream = role.upstream();
        if (engine.isFollower()) {
            Upstream.State state = upstream == null ? Upstream.State.CONNECT : upstream.state();
            reply.array(5);
            reply.bulk("slave");
            reply.bulk(upstream == null ? "" : upstream.primary.host());
            reply.integer(upstream == null ? 0 : upstream.primary.port());
            reply.bulk(upstream == null ? "none" : Formats.spell(state));
            reply.integer(state == Upstream.State.CONNECTED ? journal.offset() : -1);
            return;
        }
        List<Follower> online =
                followers.listed().stream().filter(Follower::isOnline).toList();
        reply.array(3);
        reply.bulk("master");
        reply.integer(journal.offset());
        reply.array(online.size());
        for (Follower follower : online) {
            reply.array(3);
            reply.bulk(follower.host());
            reply.bulk(follower.port());
            reply.bulk(Math.max(0, follower.acknowledged()));
        }
    }
}
