package io.slotwright.node.net;

import io.netty.channel.Channel;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.SingleThreadIoEventLoop;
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

    private final Queue<Channel> gathered = new ArrayDeque<>(MOST_GATHERED);
    private boolean reading;
    private int answered;

    GatheringEventLoop(IoEventLoopGroup parent, Executor executor, IoHandlerFactory handlers) {
        super(parent, executor, handlers);
    }

    /** Call it on the loop. */
    void flushSoon(Channel channel) {
        if (!reading || ++answered <= ANSWERED_AT_ONCE) {
            channel.flush();
            return;
        }
        gathered.add(channel);
        if (gathered.size() == MOST_GATHERED) {
            flushGathered();
        }
    }

    @Override
    protected int runIo() {
        reading = true;
        answered = 0;
        try {
            return super.runIo();
        } finally {
            reading = false;
            flushGathered();
        }
    }

    private void flushGathered() {
        for (Channel next = gathered.poll(); next != null; next = gathered.poll()) {
            next.flush();
        }
    }
}
