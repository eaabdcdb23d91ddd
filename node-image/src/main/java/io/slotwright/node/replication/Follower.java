package io.slotwright.node.replication;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.slotwright.node.base.Log;
import io.slotwright.node.effect.CommandLog;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.Counter;
import java.net.InetSocketAddress;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** A node that syncs from this one. The stream is copied to its channel on that channel's loop, one write at a time. */
final class Follower {
    private static final int WRITE_BYTES = 256 * 1024;
    private static final long NOT_SYNCED = -1;

    /** How far its sync has come. */
    enum State {
        AWAITING_CUT,
        RECEIVING_SNAPSHOT,
        /** It finds the snapshot's end by the last bytes that it reads, so nothing may follow until it answers. */
        AWAITING_ACK,
        ONLINE
    }

    final Client client;
    final Introduction introduction;

    /** False for SYNC, whose clients never acknowledge. */
    final boolean usesPsync;

    private final Channel channel;
    private final LongAdder sentBytes;
    private final AtomicBoolean pumping = new AtomicBoolean();
    private final Runnable pump = this::pump;
    private final ChannelFutureListener afterWrite = this::afterWrite;
    private volatile State state = State.AWAITING_CUT;
    private volatile CommandLog.@Nullable Cursor cursor;
    private volatile boolean closed;
    private volatile long acknowledged = NOT_SYNCED;
    private volatile long syncedToDisk = NOT_SYNCED;
    private volatile long heardMs = System.currentTimeMillis();

    /** Kept by the tick. */
    long overSoftLimitSinceMs;

    /** On the client's thread. */
    Follower(Client client, Introduction introduction, boolean usesPsync, LongAdder sentBytes) {
        this.client = client;
        this.introduction = introduction;
        this.usesPsync = usesPsync;
        this.sentBytes = sentBytes;
        client.set(ClientFlag.FOLLOWER, true);
        channel = client.connection().flushedChannel();
    }

    String host() {
        String given = introduction.host;
        if (given != null) {
            return given;
        }
        return client.connection().remoteAddress() instanceof InetSocketAddress address && address.getAddress() != null
                ? io.netty.util.NetUtil.toAddressString(address.getAddress())
                : "?";
    }

    int port() {
        return introduction.port;
    }

    State state() {
        return state;
    }

    boolean isOnline() {
        return state == State.ONLINE && !isClosed();
    }

    boolean isClosed() {
        return closed || client.connection().isClosed();
    }

    /** Negative before its first acknowledgement. */
    long acknowledged() {
        return acknowledged;
    }

    /** Negative if it has no append-only file. */
    long syncedToDisk() {
        return syncedToDisk;
    }

    long silentMs(long nowMs) {
        return Math.max(0, nowMs - heardMs);
    }

    long unsentBytes() {
        CommandLog.Cursor current = cursor;
        return current == null ? 0 : current.unreadBytes();
    }

    /** From now on the log keeps what this follower has yet to get. */
    void startAt(CommandLog.Cursor start) {
        cursor = start;
        if (closed) {
            start.close();
        }
    }

    synchronized void enter(State next) {
        heardMs = System.currentTimeMillis();
        // A quick follower acknowledges the snapshot before its sender has heard that the last write is done.
        state = next == State.AWAITING_ACK && acknowledged != NOT_SYNCED ? State.ONLINE : next;
        wake();
    }

    synchronized void acknowledge(long offset, long diskOffset) {
        acknowledged = Math.max(acknowledged, offset);
        syncedToDisk = diskOffset;
        heardMs = System.currentTimeMillis();
        if (state == State.AWAITING_ACK) {
            enter(State.ONLINE);
        }
    }

    /** Shows that we are alive, for as long as nothing else may be sent. */
    synchronized void keepAlive() {
        if (state == State.AWAITING_CUT && channel.isWritable()) {
            var unused = send("\n");
        }
    }

    ChannelFuture send(String text) {
        return send(text.getBytes(ISO_8859_1), 0, text.length());
    }

    ChannelFuture send(byte[] bytes, int offset, int length) {
        sentBytes.add(length);
        return channel.writeAndFlush(channel.alloc().directBuffer(length).writeBytes(bytes, offset, length));
    }

    /** The task runs once the loop has served all its ready clients, so their writes leave together. */
    void wake() {
        if (state == State.ONLINE && !pumping.get() && pumping.compareAndSet(false, true)) {
            client.connection().execute(pump);
        }
    }

    private void pump() {
        CommandLog.Cursor current = cursor;
        int wanted = (int) Math.min(unsentBytes(), WRITE_BYTES);
        if (current == null || wanted == 0) {
            rest();
            return;
        }
        ByteBuf bytes = channel.alloc().directBuffer(wanted);
        int count = current.peek(bytes.internalNioBuffer(0, wanted));
        current.advance(count);
        sentBytes.add(count);
        channel.writeAndFlush(bytes.writerIndex(count)).addListener(afterWrite);
    }

    private void afterWrite(ChannelFuture write) {
        if (write.isSuccess()) {
            rest();
        } else {
            close();
        }
    }

    private void rest() {
        pumping.set(false);
        if (unsentBytes() > 0) {
            wake();
        }
    }

    void drop(String reason) {
        logDrop(reason);
        close();
    }

    void dropForLag() {
        logDrop("it is " + unsentBytes() + " bytes behind, which passes its output buffer limit");
        client.connection().closeAndCount(Counter.CLIENT_OUTPUT_BUFFER_LIMIT_DISCONNECTIONS);
        close();
    }

    private void logDrop(String reason) {
        if (!isClosed()) {
            Log.warning("Dropping follower " + this + ": " + reason);
        }
    }

    void close() {
        closed = true;
        client.connection().close();
        CommandLog.Cursor current = cursor;
        if (current != null) {
            current.close();
        }
    }

    @Override
    public String toString() {
        return host() + ":" + port();
    }
}
