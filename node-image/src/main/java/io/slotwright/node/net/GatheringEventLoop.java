package io.slotwright.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.unix.Buffer;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;

/**
 * An event loop that sends replies at once while few clients are ready, and together when many are. A reply that
 * leaves alone wakes its reader alone, which for a reader on the same machine costs a fifth of a pipeline's work.
 *
 * <p>What is gathered leaves before the loop runs a task or waits again. So a channel must be closed by a task, and
 * not by the end of its input.
 */
final class GatheringEventLoop extends SingleThreadIoEventLoop {
    /** Of the clients that are ready together, this many are answered one by one. */
    static final int ANSWERED_AT_ONCE = 8;

    static final int MOST_GATHERED = 32;

    /** More than this is worth a wake-up of its own, and would leave the processor's cache while it waited. */
    static final int LONGEST_GATHERED_BYTES = 16 * 1024;

    private final Queue<Runnable> gathered = new ArrayDeque<>(MOST_GATHERED);
    /** Holds the replies of {@link DirectSocket}s until they are sent. */
    private final ByteBuffer staged = ByteBuffer.allocateDirect(8 * LONGEST_GATHERED_BYTES);

    private final long stagedAddress = Buffer.memoryAddress(staged);
    private int stagedEnd;
    private boolean reading;
    private int answered;

    GatheringEventLoop(IoEventLoopGroup parent, Executor executor, IoHandlerFactory handlers) {
        super(parent, executor, handlers);
    }

    /** Call it on the loop. */
    void sendSoon(Runnable send) {
        if (!reading || ++answered <= ANSWERED_AT_ONCE) {
            send.run();
            return;
        }
        gathered.add(send);
        if (gathered.size() == MOST_GATHERED) {
            sendGathered();
        }
    }

    /** Copies the reply for the next call of {@link #sendSoon}, and returns its offset from {@link #stagedAddress}. */
    int stage(byte[] array, int length) {
        if (length > staged.capacity() - stagedEnd) {
            sendGathered();
        }
        int at = gathered.isEmpty() ? 0 : stagedEnd;
        staged.put(at, array, 0, length);
        stagedEnd = at + length;
        return at;
    }

    long stagedAddress() {
        return stagedAddress;
    }

    ByteBuf copyStaged(ByteBufAllocator allocator, int offset, int length) {
        return allocator.directBuffer(length).writeBytes(staged.slice(offset, length));
    }

    @Override
    protected int runIo() {
        reading = true;
        answered = 0;
        try {
            return super.runIo();
        } finally {
            reading = false;
            sendGathered();
        }
    }

    void sendGathered() {
        for (Runnable next = gathered.poll(); next != null; next = gathered.poll()) {
            next.run();
        }
    }
}
