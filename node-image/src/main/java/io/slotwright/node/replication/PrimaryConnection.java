package io.slotwright.node.replication;

import io.netty.channel.Channel;
import io.slotwright.node.base.Log;
import io.slotwright.node.engine.Connection;
import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.resp.Args;
import java.net.SocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;

/** The link to the primary as CLIENT LIST and CLIENT KILL see it. A primary is never answered or made to wait. */
record PrimaryConnection(PeerSocket socket) implements Connection {
    @Override
    public void execute(Runnable task) {
        task.run();
    }

    @Override
    public Future<?> schedule(Runnable task, long delayMs) {
        throw neverWaits();
    }

    @Override
    public void push(byte[] message) {
        Log.debug("Dropped a message for the primary");
    }

    @Override
    public void resume(byte[] reply) {
        throw neverWaits();
    }

    @Override
    public void retry(Args command) {
        throw neverWaits();
    }

    @Override
    public void holdReplies(CompletableFuture<?> until) {
        throw neverWaits();
    }

    @Override
    public Channel flushedChannel() {
        throw neverWaits();
    }

    private static IllegalStateException neverWaits() {
        return new IllegalStateException("the primary's commands get no replies");
    }

    @Override
    public void close() {
        socket.close();
    }

    @Override
    public boolean isClosed() {
        return socket.isClosed();
    }

    @Override
    public SocketAddress remoteAddress() {
        return socket.remoteAddress();
    }

    @Override
    public SocketAddress localAddress() {
        return socket.localAddress();
    }

    @Override
    public boolean isTls() {
        return socket.isTls();
    }

    @Override
    public long inputBytes() {
        return 0;
    }

    @Override
    public long outputBytes() {
        return 0;
    }
}
