package io.slotwright.node.net;

import io.netty.buffer.ByteBuf;
import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Log;
import io.slotwright.node.engine.Batch;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Counter;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Suspension;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.ProtocolException;
import io.slotwright.node.resp.RequestParser;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Runs one client's requests in order on its event loop. A pipeline is parsed in batches whose keys are prefetched
 * together, and its replies are gathered in the loop's buffer, to leave in one write for each 64 kB.
 */
final class Session {
    /** With this much output unsent, further requests wait until the client reads. */
    private static final long STALL_BYTES = 8L << 20;

    private static final int UNAUTHENTICATED_MAX_BYTES = 16 * 1024;
    private static final int MAX_CARRIED_BYTES = 4096;

    private final Engine engine;
    private final Loop loop;
    private final Client client;
    private final Outbox outbox;
    private final Pushes pushes;
    private final RequestParser parser = new RequestParser();
    /** Input that could not be run yet, from {@link #inboxStart} on. */
    private @Nullable ByteSink inbox;

    private int inboxStart;
    private long checkedWrites;
    private boolean suspended;
    private boolean inputEnded;
    private volatile boolean closing;

    Session(Engine engine, Loop loop, Client client, Outbox outbox, Pushes pushes) {
        this.engine = engine;
        this.loop = loop;
        this.client = client;
        this.outbox = outbox;
        this.pushes = pushes;
    }

    /** From any thread. */
    long inputBytes() {
        ByteSink waiting = inbox;
        return waiting == null ? 0 : waiting.array().length;
    }

    void received(ByteBuf bytes) {
        int count = bytes.readableBytes();
        loop.dispatcher.stats().add(Counter.TOTAL_NET_INPUT_BYTES, count);
        loop.dispatcher.stats().add(Counter.TOTAL_READS_PROCESSED, 1);
        if (closing) {
            return;
        }
        // Most reads of a long pipeline end within a request. Its start joins the next read, so no buffer has to grow.
        if (inbox != null && inbox.length() - inboxStart <= MAX_CARRIED_BYTES) {
            loop.input.put(inbox.array(), inboxStart, inbox.length() - inboxStart);
            inbox = null;
            inboxStart = 0;
        }
        ByteSink input = inbox == null ? loop.input : inbox;
        bytes.getBytes(bytes.readerIndex(), input.reserve(count), input.length(), count);
        input.setLength(input.length() + count);
        consume(input);
    }

    /** Goes on after something that held the client up: a full socket, held replies, or pushes that arrived. */
    void proceed() {
        if (inbox == null) {
            send();
        } else {
            consume(inbox);
        }
    }

    /** The client sends no more, but may still read. What it has sent runs and is answered, as by Redis. */
    void endInput() {
        inputEnded = true;
        proceed();
    }

    void resume(byte[] reply) {
        suspended = false;
        if (!client.has(ClientFlag.REPLY_OFF)) {
            loop.output.sink().put(reply);
        }
        proceed();
    }

    void retry(Args command) {
        suspended = !loop.dispatcher.execute(client, command, loop.output);
        proceed();
    }

    void stop() {
        closing = true;
    }

    private void consume(ByteSink input) {
        try {
            keepRest(input, run(input.array(), inboxStart, input.length()));
        } catch (ProtocolException e) {
            Log.verbose(e.getMessage() + " from client: " + ClientDescription.of(client));
            loop.output.error("ERR " + e.getMessage());
            client.set(ClientFlag.CLOSE_AFTER_REPLY, true);
        } finally {
            loop.input.reset(Loop.BUFFER_BYTES);
            send();
        }
    }

    /** Returns the start of the first request that has not run. */
    private int run(byte[] input, int start, int end) {
        Batch batch = loop.batch;
        int at = start;
        while (at < end && mayRun()) {
            parseBatch(batch, input, at, end);
            if (batch.count() == 0) {
                break;
            }
            loop.dispatcher.prefetch(client);
            do {
                batch.advance();
                execute(batch);
            } while (batch.hasNext() && mayRun());
            at = (int) batch.end();
            if (batch.hasNext()) {
                parser.rewind();
            }
        }
        return at;
    }

    private void parseBatch(Batch batch, byte[] input, int start, int end) {
        parser.setLimits(engine.options().maxStringBytes(), client.isAuthenticated());
        // The limits change with AUTH, so until then nothing is parsed ahead.
        int limit = client.isAuthenticated() ? Batch.CAPACITY : 1;
        batch.clear();
        try {
            for (int at = start; batch.count() < limit && at < end; ) {
                at = parser.parse(input, at, end, batch.spare());
                if (at == RequestParser.INCOMPLETE) {
                    break;
                }
                batch.add(at);
            }
        } catch (ProtocolException e) {
            // The requests before it run first; the next batch meets it again.
            if (batch.count() == 0) {
                throw e;
            }
        }
    }

    private void execute(Batch batch) {
        Args request = batch.request();
        Command command = batch.command();
        if (request.count() == 0) {
            return;
        }
        if (command == null && (request.is(0, "POST") || request.is(0, "Host:"))) {
            Log.warning("Closing a client that sent HTTP, possibly a web page's attempt to reach this server: "
                    + ClientDescription.of(client));
            client.connection().close();
            closing = true;
            return;
        }
        if (client.has(ClientFlag.TRACKING) && command != null) {
            // So that it hears of evicted keys before the reply, as it does from Redis.
            loop.dispatcher.evictFor(command);
        }
        pushes.drainTo(loop.output.sink());
        suspended = !loop.dispatcher.execute(client, batch, loop.output);
        if (loop.output.sink().length() >= Dispatcher.GATHERED_REPLY_BYTES) {
            emit();
            // The client can read meanwhile. A kernel that paces its packets would send a larger write from timers.
            outbox.flush();
        }
    }

    private boolean mayRun() {
        if (suspended || closing || client.has(ClientFlag.CLOSE_AFTER_REPLY)) {
            return false;
        }
        long stallBytes = client.isAuthenticated() ? STALL_BYTES : UNAUTHENTICATED_MAX_BYTES;
        return outbox.waitingBytes() < stallBytes
                || (client.isAuthenticated()
                        && outbox.waitingBytes()
                                < engine.options()
                                        .outputLimits()
                                        .get()
                                        .of(client)
                                        .hardBytes());
    }

    private void keepRest(ByteSink input, int from) {
        int rest = input.length() - from;
        if (inbox != null) {
            loop.batch.release();
        }
        if (rest > (client.isAuthenticated() ? engine.options().maxQueryBytes().get() : UNAUTHENTICATED_MAX_BYTES)) {
            Log.warning("Closing a client that reached the query buffer limit: " + ClientDescription.of(client));
            client.connection().closeAndCount(Counter.CLIENT_QUERY_BUFFER_LIMIT_DISCONNECTIONS);
            closing = true;
        }
        inboxStart = 0;
        if (rest == 0 || closing) {
            inbox = null;
        } else if (inbox == null || from > rest) {
            inbox = new ByteSink(rest);
            inbox.put(input.array(), from, rest);
        } else {
            // Moving the rest only once it is the smaller part keeps a long pipeline linear.
            inboxStart = from;
        }
    }

    private void send() {
        Suspension waiting = client.suspension();
        if (!suspended || (waiting != null && waiting.admitsPushes())) {
            pushes.drainTo(loop.output.sink());
        }
        emit();
        if (inputEnded && client.has(ClientFlag.FOLLOWER)) {
            client.connection().close();
        } else if (inputEnded && waiting != null && waiting.isBlocking()) {
            abandon(waiting);
        } else if (client.has(ClientFlag.CLOSE_AFTER_REPLY) ? !suspended : inputEnded && mayRun()) {
            closing = true;
            inbox = null;
            outbox.closeWhenSent();
        }
    }

    /** The client has most likely gone, so it is served nothing more. Its earlier replies may still wait for the disk. */
    private void abandon(Suspension waiting) {
        if (!client.has(ClientFlag.CLOSE_AFTER_REPLY)) {
            client.set(ClientFlag.CLOSE_AFTER_REPLY, true);
            waiting.cancel();
        }
    }

    /** Moves the replies so far out of the loop's buffer. */
    void emit() {
        loop.dispatcher.endBatch();
        if (client.loggedWrites() != checkedWrites) {
            checkedWrites = client.loggedWrites();
            CompletableFuture<?> durable = engine.hooks().effectLog().holdReplies(client.connection());
            if (durable != null) {
                outbox.holdUntil(durable);
            }
        }
        ByteSink output = loop.output.sink();
        if (output.length() > 0) {
            loop.dispatcher.stats().add(Counter.TOTAL_NET_OUTPUT_BYTES, output.length());
            loop.dispatcher.stats().add(Counter.TOTAL_WRITES_PROCESSED, 1);
            try {
                outbox.add(output.array(), output.length());
            } finally {
                output.reset(Loop.BUFFER_BYTES);
            }
        }
    }
}
