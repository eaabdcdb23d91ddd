package io.slotwright.node.replication;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.ALLOW_BUSY;
import static io.slotwright.node.engine.Flag.ALL_KEYS;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.NO_ASYNC_LOADING;
import static io.slotwright.node.engine.Flag.NO_MULTI;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.LinkSecret;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Longs;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.effect.CommandLog;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.effect.Lineage;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** What a follower says to its primary: REPLCONF, PSYNC and SYNC. */
final class SyncCommands {
    private final Engine engine;
    private final Dataset dataset;
    private final Journal journal;
    private final ReplicationOptions options;
    private final Followers followers;
    private final FullSyncs fullSyncs;
    private final Role role;
    private final LongAdder full = new LongAdder();
    private final LongAdder resumed = new LongAdder();
    private final LongAdder notResumed = new LongAdder();

    SyncCommands(
            Engine engine,
            Dataset dataset,
            ReplicationOptions options,
            Followers followers,
            FullSyncs fullSyncs,
            Role role) {
        this.engine = engine;
        this.dataset = dataset;
        this.options = options;
        this.followers = followers;
        this.fullSyncs = fullSyncs;
        this.role = role;
        journal = dataset.journal();
    }

    void register() {
        CommandTable table = engine.commands();
        table.add(command("REPLCONF", -1)
                .flags(ADMIN, NOSCRIPT, LOADING, STALE, ALLOW_BUSY)
                .runs(this::configure));
        table.add(command("PSYNC", -3)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI, ALL_KEYS)
                .runs(call -> sync(call, true)));
        table.add(command("SYNC", 1)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI, ALL_KEYS)
                .runs(call -> sync(call, false)));
        engine.info().add("Stats", fields -> {
            fields.put("sync_full", full.sum());
            fields.put("sync_partial_ok", resumed.sum());
            fields.put("sync_partial_err", notResumed.sum());
            fields.put("total_net_repl_input_bytes", role.receivedBytes.sum());
            fields.put("total_net_repl_output_bytes", followers.sentBytes.sum());
        });
        engine.stats()
                .onReset(() -> List.of(full, resumed, notResumed, role.receivedBytes, followers.sentBytes)
                        .forEach(LongAdder::reset));
    }

    private void configure(Call call) {
        Args args = call.args();
        if (args.count() % 2 == 0) {
            throw CommandException.syntax();
        }
        if (args.is(1, "ACK")) {
            long diskOffset = args.is(3, "FACK") ? Longs.parseOrMin(args.get(4)) : -1;
            followers.acknowledged(call.client(), Longs.parseOrMin(args.get(2)), diskOffset);
            return;
        }
        // The link to our primary answers GETACK itself, and a follower's introduction is over.
        if (args.is(1, "GETACK") || call.client().has(ClientFlag.FOLLOWER)) {
            return;
        }
        Introduction introduction = call.client().attachment(Introduction.class, Introduction::new);
        if (args.count() == 3 && args.is(1, "link-challenge")) {
            call.reply().simple(introduction.answerChallenge(requireSecret(), args.text(2)));
            return;
        }
        for (int at = 1; at < args.count(); at += 2) {
            introduce(introduction, args, at);
        }
        call.reply().ok();
    }

    private void introduce(Introduction introduction, Args args, int at) {
        switch (args.keyword(at)) {
            case "LISTENING-PORT" -> introduction.port = (int) args.longAt(at + 1, 0, 65535);
            case "IP-ADDRESS" -> introduction.host = ReplicationOptions.host(args.text(at + 1));
            case "CAPA" -> {
                introduction.takesEndMark |= args.is(at + 1, "eof");
                introduction.takesNewId |= args.is(at + 1, "psync2");
            }
            case "RDB-ONLY" -> introduction.wantsOnlySnapshot = args.longAt(at + 1, 0, 1) == 1;
            case "RDB-FILTER-ONLY" -> {
                if (!args.is(at + 1, "functions")) {
                    throw CommandException.error("Unsupported rdb-filter-only option: "
                            + args.get(at + 1).text(128));
                }
                introduction.wantsNoKeys = true;
            }
            case "LINK-PROOF" -> introduction.checkProof(requireSecret(), args.text(at + 1));
            default ->
                throw CommandException.error(
                        "Unrecognized REPLCONF option: " + args.get(at).text(128));
        }
    }

    private LinkSecret requireSecret() {
        LinkSecret secret = options.secret();
        if (secret == null) {
            throw CommandException.error("this node has no link secret");
        }
        return secret;
    }

    private void sync(Call call, boolean psync) {
        Client client = call.client();
        if (client.has(ClientFlag.FOLLOWER) || !call.canBlock()) {
            return;
        }
        Introduction introduction = client.attachment(Introduction.class, Introduction::new);
        long nextOffset = psync ? call.args().longAt(2) : 0;
        admit(call.args(), introduction, psync);
        if (!introduction.wantsOnlySnapshot) {
            dataset.startLogging();
        }
        Follower follower = new Follower(client, introduction, psync, followers.sentBytes);
        if (psync
                && !introduction.wantsOnlySnapshot
                && resume(follower, call.args().text(1), nextOffset - 1)) {
            resumed.increment();
            followers.add(follower);
            return;
        }
        if (psync && !call.args().is(1, "?")) {
            notResumed.increment();
        }
        full.increment();
        followers.add(follower);
        fullSyncs.serveWaiting();
    }

    private void admit(Args args, Introduction introduction, boolean psync) {
        // The secret keeps clusters from merging. A client that only reads a copy is the business of ACLs.
        boolean failover = args.is(3, "FAILOVER");
        if (psync
                && (failover || !introduction.wantsOnlySnapshot)
                && options.secret() != null
                && !introduction.proven) {
            throw new CommandException("NOPERM this node syncs only followers that prove its link secret");
        }
        if (introduction.wantsNoKeys && !introduction.wantsOnlySnapshot) {
            throw CommandException.error("Filtered replicas must also set rdb-only");
        }
        if (failover) {
            takeOver(args.text(1));
        }
        if (role.isHandingOver()) {
            throw new CommandException("NOMASTERLINK Can't SYNC while failing over");
        }
        if (engine.isFollower() && !role.isLinkUp()) {
            throw new CommandException("NOMASTERLINK Can't SYNC while not connected with my master");
        }
    }

    private void takeOver(String id) {
        Lineage lineage = journal.lineage();
        // Our first answer may have been lost. Refusing now would leave two primaries.
        if (!engine.isFollower() && lineage.formerId().equals(id)) {
            return;
        }
        if (engine.isClustered() || !engine.isFollower()) {
            throw CommandException.error("PSYNC FAILOVER can't be sent to a master.");
        }
        if (!lineage.id().equals(id)) {
            throw CommandException.error("PSYNC FAILOVER replid must match my replid.");
        }
        role.becomePrimary();
    }

    private boolean resume(Follower follower, String id, long offset) {
        Lineage lineage = journal.lineage();
        CommandLog.Cursor cursor = offset >= 0 && lineage.includes(id, offset)
                ? journal.stream().cursorAt(offset - lineage.shift())
                : null;
        if (cursor == null) {
            return false;
        }
        Log.notice("Follower " + follower + " resumes, " + cursor.unreadBytes() + " bytes behind");
        var unused = follower.send("+CONTINUE" + (follower.introduction.takesNewId ? " " + lineage.id() : "") + "\r\n");
        follower.startAt(cursor);
        follower.acknowledge(offset, -1);
        follower.enter(Follower.State.ONLINE);
        return true;
    }
}
