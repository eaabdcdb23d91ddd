package io.slotwright.node.replication;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Slice;
import io.slotwright.node.dataset.CommandReader;
import io.slotwright.node.effect.Journal;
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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies the primary's stream. A batch is run and counted under every lock, so whoever else holds them sees data and
 * offset agree. A transaction counts only once it has run, so a link that breaks inside one resumes at its start.
 */
final class Applier implements AutoCloseable {
    private static final int BATCH = 32;
    private static final int MAX_LOGGED_ERRORS = 20;
    private static final int KEPT_REPLY_BYTES = 16 * 1024;

    private final Engine engine;
    private final Journal journal;
    private final Stripes stripes;
    private final BooleanSupplier wanted;
    private final Dispatcher dispatcher;
    private final Client client;
    private final RespWriter reply = new RespWriter(2);
    private final Args[] requests = Stream.generate(Args::new).limit(BATCH).toArray(Args[]::new);
    private final @Nullable Command[] commands = new Command[BATCH];
    private final long[] ends = new long[BATCH];
    private final Slice view = new Slice();
    private int errors;
    private boolean asked;

    Applier(Engine engine, Journal journal, PeerSocket socket, BooleanSupplier wanted) {
        this.engine = engine;
        this.journal = journal;
        this.wanted = wanted;
        stripes = engine.store().stripes();
        dispatcher = engine.dispatcher();
        client = engine.clients().connect(Client.Kind.PRIMARY, new PrimaryConnection(socket));
        client.select(journal.stream().database());
    }

    /** Applies every whole command in the reader's buffer. */
    void applyAll(CommandReader reader, Heartbeat heartbeat) throws IOException {
        for (int count = parse(reader); count > 0; count = parse(reader)) {
            dispatcher.prefetch(client);
            stripes.lock(stripes.all());
            try {
                if (!wanted.getAsBoolean()) {
                    return;
                }
                apply(reader, count);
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
        for (Args request : requests) {
            request.release();
        }
        view.clear();
        stripes.letWaitersIn(stripes.all());
    }

    private int parse(CommandReader reader) throws IOException {
        int count = 0;
        while (count < BATCH && reader.next(requests[count])) {
            commands[count] = requests[count].count() == 0 ? null : dispatcher.scout(requests[count]);
            ends[count] = reader.offset();
            count++;
        }
        return count;
    }

    private void apply(CommandReader reader, int count) {
        long applied = -1;
        for (int i = 0; i < count; i++) {
            if (requests[i].is(0, "REPLCONF")) {
                asked |= requests[i].is(1, "GETACK");
            } else if (requests[i].count() > 0) {
                execute(commands[i], requests[i]);
            }
            applied = client.transaction() == null ? ends[i] : applied;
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
