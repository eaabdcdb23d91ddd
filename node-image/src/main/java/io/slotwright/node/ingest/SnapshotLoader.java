package io.slotwright.node.ingest;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Threads;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.rdb.KeyRecord;
import io.slotwright.node.rdb.RdbInput;
import io.slotwright.node.rdb.RdbReader;
import io.slotwright.node.rdb.RdbVisitor;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Loads an RDB that arrives in pieces. The reader pulls, so it gets a thread, and at most one piece waits for it. */
final class SnapshotLoader {
    private static final byte[] END = new byte[0];
    private static final long POLL_MS = 50;

    private final Engine engine;
    private final Target target;
    private final BlockingQueue<byte[]> pieces = new ArrayBlockingQueue<>(1);
    private final CompletableFuture<Void> outcome = new CompletableFuture<>();
    private final AtomicLong keys = new AtomicLong();
    private boolean started;

    SnapshotLoader(Engine engine, Target target) {
        this.engine = engine;
        this.target = target;
    }

    /** A fault in this piece is thrown by a later call. */
    long add(byte[] piece) {
        if (piece.length > 0) {
            hand(piece);
        }
        return outcome.isDone() ? result() : keys.get();
    }

    long finish() {
        hand(END);
        return result();
    }

    void cancel() {
        outcome.completeExceptionally(CommandException.error("the feed was closed"));
    }

    private void hand(byte[] piece) {
        if (!started) {
            started = true;
            Threads.named("ingest").newThread(this::load).start();
        }
        try {
            boolean taken = false;
            while (!taken && !outcome.isDone()) {
                taken = pieces.offer(piece, POLL_MS, TimeUnit.MILLISECONDS);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            cancel();
        }
    }

    private long result() {
        try {
            outcome.join();
            return keys.get();
        } catch (CompletionException e) {
            throw e.getCause() instanceof CommandException refusal
                    ? refusal
                    : CommandException.error(
                            String.valueOf(requireNonNull(e.getCause()).getMessage()));
        }
    }

    private void load() {
        try (Dispatcher dispatcher = engine.dispatcher()) {
            RdbInput input = new RdbInput(new Pieces(dispatcher));
            RdbReader.read(input, visitor(dispatcher));
            if (input.rest().read() >= 0) {
                throw new IOException("more data follows the end of the RDB");
            }
            outcome.complete(null);
        } catch (IOException | RuntimeException e) {
            outcome.completeExceptionally(e);
        }
    }

    private RdbVisitor visitor(Dispatcher dispatcher) {
        return new RdbVisitor() {
            @Override
            public boolean wants(int database, Slice key) {
                return target.wants(key);
            }

            @Override
            public void key(KeyRecord record) {
                target.put(dispatcher, record);
                keys.incrementAndGet();
            }

            @Override
            public void library(Slice source) {
                target.loadLibrary(dispatcher, source);
            }
        };
    }

    /** The pieces as one stream. */
    private final class Pieces extends InputStream {
        private final Dispatcher dispatcher;
        private ByteArrayInputStream current = new ByteArrayInputStream(END);
        private boolean ended;

        Pieces(Dispatcher dispatcher) {
            this.dispatcher = dispatcher;
        }

        @Override
        public int read() throws IOException {
            return filled().read();
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            return filled().read(into, offset, length);
        }

        private ByteArrayInputStream filled() throws IOException {
            while (current.available() == 0 && !ended) {
                dispatcher.endBatch();
                if (outcome.isDone()) {
                    throw new IOException("the feed was closed");
                }
                try {
                    byte[] next = pieces.poll(POLL_MS, TimeUnit.MILLISECONDS);
                    if (next != null) {
                        ended = next.length == 0;
                        current = new ByteArrayInputStream(next);
                    }
                } catch (InterruptedException e) {
                    Thread.currentThread().interrupt();
                    throw new InterruptedIOException();
                }
            }
            return current;
        }
    }
}
