package io.slotwright.node.replication;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Slice;
import io.slotwright.node.dataset.CommandReader;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Batch;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Stripes;
import java.io.IOException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies the primary's stream. A batch is run and counted under every lock, so whoever else holds them sees data and
 * offset agree. A transaction counts only once it has run, so a link that breaks inside one resumes at its start.
 */
final class Applier implements AutoCloseable {
    private static final int MAX_LOGGED_ERRORS = 20;
    private static final int KEPT_REPLY_BYTES = 16 * 1024;

    private final Engine engine;
    private final Journal journal;
    private final Stripes stripes;
    private final BooleanSupplier wanted;
    private final Dispatcher dispatcher;
    private final Client client;
    private final RespWriter reply = new RespWriter(2);
    private final Batch batch;
    private final Slice view = new Slice();
    private int errors;
    private boolean asked;

    Applier(Engine engine, Journal journal, PeerSocket socket, BooleanSupplier wanted) {
        this.engine = engine;
        this.journal = journal;
        this.wanted = wanted;
        stripes = engine.store().stripes();
        dispatcher = engine.dispatcher();
        batch = new Batch(dispatcher);
        client = engine.clients().connect(Client.Kind.PRIMARY, new PrimaryConnection(socket));
        client.select(journal.stream().database());
    }

    /** Applies every whole command in the reader's buffer. */
    void applyAll(CommandReader reader, Heartbeat heartbeat) throws IOException {
        while (parse(reader)) {
            dispatcher.prefetch(client);
            stripes.lock(stripes.all());
            try {
                if (!wanted.getAsBoolean()) {
                    return;
                }
                apply(reader);
            } finally {
                stripes.unlock(stripes.all());
            }
        }
        if (asked) {
            asked = false;
            heartbeat.answer();
        } else {
            heartbeat.progressed();
        }
        dispatcher.endBatch();
        journal.endOfBatch();
        batch.release();
        view.clear();
        stripes.letWaitersIn(stripes.all());
    }

    private boolean parse(CommandReader reader) throws IOException {
        batch.clear();
        while (batch.count() < Batch.CAPACITY && reader.next(batch.spare())) {
            batch.add(reader.offset());
        }
        return batch.count() > 0;
    }

    private void apply(CommandReader reader) {
        long applied = -1;
        while (batch.advance()) {
            Args request = batch.request();
            if (request.is(0, "REPLCONF")) {
                asked |= request.is(1, "GETACK");
            } else if (request.count() > 0) {
                execute(batch.command(), request);
            }
            applied = client.transaction() == null ? batch.end() : applied;
        }
        if (applied >= 0) {
            reader.release(applied, view);
            journal.stream().relay(view.array(), view.offset(), view.length(), client.database());
        }
    }

    private void execute(@Nullable Command command, Args request) {
        dispatcher.execute(client, command, request, reply);
        ByteSink answer = reply.sink();
        if (answer.length() > 0 && answer.array()[0] == '-' && ++errors <= MAX_LOGGED_ERRORS) {
            Log.warning("The primary's " + request.keyword(0) + " failed here, so the copies may differ: "
                    + new String(answer.array(), 1, answer.length() - 1, ISO_8859_1).strip());
        }
        answer.reset(KEPT_REPLY_BYTES);
    }

    @Override
    public void close() {
        dispatcher.close();
        engine.clients().disconnected(client);
    }
}
