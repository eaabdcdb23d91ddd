package io.slotwright.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.epoll.AbstractEpollStreamChannel;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Sends a client's short replies from its loop's own buffer straight to the socket. Netty would allocate, queue and
 * release a buffer for each. What the socket does not take goes to the channel after all. Used on the event loop alone.
 */
final class DirectSocket implements Runnable {
    private final Channel channel;
    private final Socket socket;
    private final GatheringEventLoop loop;
    /** What the channel reports while it has nothing to send. */
    private final long roomWhenIdle;

    private int stagedAt;
    private int stagedBytes;

    private DirectSocket(Channel channel, Socket socket, GatheringEventLoop loop) {
        this.channel = channel;
        this.socket = socket;
        this.loop = loop;
        roomWhenIdle = channel.bytesBeforeUnwritable();
    }

    /** For a new channel without TLS. Null if it is not on epoll. */
    static @Nullable DirectSocket of(Channel channel) {
        return channel instanceof AbstractEpollStreamChannel stream
                        && stream.fd() instanceof Socket socket
                        && channel.eventLoop() instanceof GatheringEventLoop loop
                ? new DirectSocket(channel, socket, loop)
                : null;
    }

    /** Returns false if earlier bytes wait in the channel, so these must follow them there. */
    boolean trySend(byte[] array, int length) {
        settle();
        if (channel.bytesBeforeUnwritable() != roomWhenIdle) {
            return false;
        }
        stagedAt = loop.stage(array, length);
        stagedBytes = length;
        loop.sendSoon(this);
        return true;
    }

    /** Must come before a write to the channel, which would otherwise overtake a gathered reply. */
    void settle() {
        if (stagedBytes > 0) {
            loop.sendGathered();
        }
    }

    @Override
    public void run() {
        int length = stagedBytes;
        stagedBytes = 0;
        // The number of a closed socket may already be another client's.
        if (!socket.isOpen()) {
            return;
        }
        try {
            int sent = socket.sendAddress(loop.stagedAddress(), stagedAt, stagedAt + length);
            if (sent < length) {
                ByteBuf rest = loop.copyStaged(channel.alloc(), stagedAt + sent, length - sent);
                var unused = channel.writeAndFlush(rest, channel.voidPromise());
            }
        } catch (IOException e) {
            channel.pipeline().fireExceptionCaught(e);
        }
    }
}
