package io.slotwright.node.net;

import static io.slotwright.node.net.GatheringEventLoop.LONGEST_GATHERED_BYTES;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.slotwright.node.base.ByteSink;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A connection's unsent output. Normally it goes straight to the channel. While the socket is full, or replies are
 * held, it waits here on the heap, where it is counted, instead of in native memory. Used on the event loop alone.
 */
final class Outbox {
    private static final int CHUNK_BYTES = 64 * 1024;

    /** Bytes that may go once {@code after} is complete. */
    private record Part(ByteSink bytes, @Nullable CompletableFuture<?> after) {}

    private final Channel channel;
    private final @Nullable GatheringEventLoop gatherer;
    private final @Nullable DirectSocket direct;
    private final Runnable flushChannel;
    private final Runnable onProgress;
    private final Deque<Part> waiting = new ArrayDeque<>(1);
    private @Nullable CompletableFuture<?> hold;
    private final AtomicLong waitingBytes = new AtomicLong();
    private long unflushedBytes;
    private boolean closeWhenSent;

    Outbox(Channel channel, @Nullable DirectSocket direct, Runnable onProgress) {
        this.channel = channel;
        this.direct = direct;
        flushChannel = channel::flush;
        this.onProgress = onProgress;
        gatherer = channel.eventLoop() instanceof GatheringEventLoop loop ? loop : null;
    }

    /** From any thread. */
    long waitingBytes() {
        return waitingBytes.get();
    }

    /** What is added from now on waits for this too. If it fails, the connection is closed without those replies. */
    void holdUntil(CompletableFuture<?> condition) {
        CompletableFuture<?> earlier = hold;
        hold = earlier == null || isOver(earlier) ? condition : CompletableFuture.allOf(earlier, condition);
        var unused = hold.whenCompleteAsync(
                (result, failure) -> {
                    if (failure == null) {
                        onProgress.run();
                    } else {
                        var ignored = channel.close();
                    }
                },
                channel.eventLoop());
    }

    void add(byte[] array, int length) {
        if (hold != null && isOver(hold)) {
            hold = null;
        }
        if (hold == null && length <= Loop.BUFFER_BYTES && waiting.isEmpty() && channel.isWritable()) {
            if (direct == null || length > LONGEST_GATHERED_BYTES || !direct.trySend(array, length)) {
                write(array, length);
            }
            return;
        }
        for (int at = 0; at < length; at += CHUNK_BYTES) {
            int count = Math.min(CHUNK_BYTES, length - at);
            Part last = waiting.peekLast();
            if (last == null || last.after != hold || last.bytes.length() + count > CHUNK_BYTES) {
                last = new Part(new ByteSink(count), hold);
                waiting.add(last);
            }
            last.bytes.put(array, at, count);
        }
        waitingBytes.addAndGet(length);
    }

    /** Sends what may be sent. */
    void flush() {
        for (Part part = waiting.peek();
                part != null && channel.isWritable() && isOver(part.after);
                part = waiting.peek()) {
            handOver(waiting.remove());
        }
        long bytes = unflushedBytes;
        unflushedBytes = 0;
        if (closeWhenSent && waiting.isEmpty()) {
            settle();
            channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
        } else if (gatherer == null || bytes > LONGEST_GATHERED_BYTES) {
            channel.flush();
        } else if (bytes > 0) {
            gatherer.sendSoon(flushChannel);
        }
    }

    /** Gives the channel everything, held or not. */
    void handOverAll() {
        settle();
        while (!waiting.isEmpty()) {
            handOver(waiting.remove());
        }
    }

    void closeWhenSent() {
        closeWhenSent = true;
    }

    private void handOver(Part part) {
        waitingBytes.addAndGet(-part.bytes.length());
        write(part.bytes.array(), part.bytes.length());
    }

    private void write(byte[] array, int length) {
        settle();
        unflushedBytes += length;
        var unused =
                channel.write(channel.alloc().directBuffer(length).writeBytes(array, 0, length), channel.voidPromise());
    }

    private void settle() {
        if (direct != null) {
            direct.settle();
        }
    }

    private static boolean isOver(@Nullable CompletableFuture<?> condition) {
        return condition == null || (condition.isDone() && !condition.isCompletedExceptionally());
    }
}
