package io.slotwright.node.net;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.SslHandler;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.Connection;
import io.slotwright.node.engine.Counter;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.OutputLimits;
import io.slotwright.node.engine.Suspension;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Joins a client's channel to its {@link Session}, and is what other threads reach that client through. */
final class ClientConnection extends ChannelInboundHandlerAdapter implements Connection {
    private final Engine engine;
    private final ClientLimits limits;
    private final Loop loop;
    private final Channel channel;
    private final Outbox outbox;
    private final Pushes pushes = new Pushes();
    private final SocketAddress remoteAddress;
    private final SocketAddress localAddress;
    private final boolean tls;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile @Nullable Client client;
    private volatile @Nullable Session session;
    private volatile long overSoftLimitSinceMs;
    private boolean proceeding;

    ClientConnection(Engine engine, ClientLimits limits, Loop loop, Channel channel) {
        this.engine = engine;
        this.limits = limits;
        this.loop = loop;
        this.channel = channel;
        localAddress = Objects.requireNonNullElseGet(channel.localAddress(), () -> new InetSocketAddress(0));
        remoteAddress = Objects.requireNonNullElse(channel.remoteAddress(), localAddress);
        tls = channel.pipeline().get(SslHandler.class) != null;
        DirectSocket direct = tls ? null : DirectSocket.of(channel);
        outbox = new Outbox(channel, direct, this::proceed);
        // TLS keeps what it has read, and io_uring reads for many clients at once.
        if (direct != null) {
            channel.config().setRecvByteBufAllocator(loop.readBuffer);
        }
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        String refusal = limits.isFull()
                ? "ERR max number of clients reached"
                : engine.hooks().access().refusal(remoteAddress);
        if (refusal != null) {
            loop.dispatcher.stats().add(Counter.REJECTED_CONNECTIONS, 1);
            context.writeAndFlush(Unpooled.wrappedBuffer(RespWriter.encode(2, reply -> reply.error(refusal))))
                    .addListener(ChannelFutureListener.CLOSE);
            return;
        }
        loop.dispatcher.stats().add(Counter.TOTAL_CONNECTIONS_RECEIVED, 1);
        Client connected = engine.clients().connect(Client.Kind.NORMAL, this);
        engine.hooks().access().reset(connected);
        client = connected;
        session = new Session(engine, loop, connected, outbox, pushes);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        try {
            Session current = session;
            if (current != null && !closed.get()) {
                current.received(bytes);
                enforceOutputLimit();
            }
        } finally {
            bytes.release();
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        outbox.flush();
        context.fireChannelReadComplete();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
        // This fires in the middle of a write, when the loop's buffers may be in use.
        if (channel.isWritable() && !proceeding) {
            proceeding = true;
            execute(() -> {
                proceeding = false;
                proceed();
            });
        }
        context.fireChannelWritabilityChanged();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            withSession(Session::endInput);
        }
        context.fireUserEventTriggered(event);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        closed.set(true);
        Client gone = client;
        if (gone != null) {
            Objects.requireNonNull(session).stop();
            engine.clients().disconnected(gone);
        }
        context.fireChannelInactive();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        switch (cause) {
            case IOException _, DecoderException _ ->
                Log.verbose("Closing client " + remoteAddress + ": " + cause.getMessage());
            case CommandException refusal -> Log.warning("Closing client " + remoteAddress + ": " + refusal.reason());
            case Error fatal -> Threads.fatal(fatal);
            default -> Log.warning("Internal error; closing client " + remoteAddress, cause);
        }
        close();
    }

    private void proceed() {
        withSession(current -> {
            outbox.flush();
            current.proceed();
            Suspension waiting = client == null ? null : client.suspension();
            // A blocked client holds pushes back only for the moment in which it is served.
            if (pushes.bytes() > 0 && (waiting == null || waiting.isBlocking())) {
                execute(this::proceed);
            }
        });
    }

    private void withSession(Consumer<Session> step) {
        Session current = session;
        if (current == null || closed.get()) {
            return;
        }
        try {
            step.accept(current);
            outbox.flush();
        } catch (RuntimeException | Error e) {
            channel.pipeline().fireExceptionCaught(e);
        }
    }

    /** From any thread. */
    void enforceOutputLimit() {
        Client owner = client;
        long bytes = outputBytes();
        if (owner == null || (bytes == 0 && overSoftLimitSinceMs == 0)) {
            return;
        }
        OutputLimits.Limit limit = engine.options().outputLimits().get().of(owner);
        boolean overSoft = limit.softBytes() > 0 && bytes >= limit.softBytes();
        long nowMs = overSoft ? System.currentTimeMillis() : 0;
        if (!overSoft || overSoftLimitSinceMs == 0) {
            overSoftLimitSinceMs = nowMs;
        }
        boolean over = (limit.hardBytes() > 0 && bytes >= limit.hardBytes())
                || (overSoft && nowMs - overSoftLimitSinceMs > limit.softSeconds() * 1000);
        if (over && !closed.getAndSet(true)) {
            Log.warning("Closing a client that passed its output buffer limit: " + ClientDescription.of(owner));
            countAndTearDown(Counter.CLIENT_OUTPUT_BUFFER_LIMIT_DISCONNECTIONS);
        }
    }

    @Override
    public void execute(Runnable task) {
        try {
            channel.eventLoop().execute(task);
        } catch (RejectedExecutionException stopping) {
            Log.debug("Dropped a task for a client of a stopped server");
        }
    }

    @Override
    public Future<?> schedule(Runnable task, long delayMs) {
        return channel.eventLoop().schedule(task, delayMs, TimeUnit.MILLISECONDS);
    }

    @Override
    public void push(byte[] message) {
        if (!closed.get()) {
            if (pushes.add(message)) {
                execute(this::proceed);
            }
            enforceOutputLimit();
        }
    }

    @Override
    public void resume(byte[] reply) {
        withSession(current -> current.resume(reply));
    }

    @Override
    public void retry(Args command) {
        withSession(current -> current.retry(command));
    }

    @Override
    public void holdReplies(CompletableFuture<?> until) {
        if (channel.eventLoop().inEventLoop()) {
            outbox.holdUntil(until);
        } else {
            execute(() -> outbox.holdUntil(until));
        }
    }

    @Override
    public void close() {
        if (!closed.getAndSet(true)) {
            tearDown();
        }
    }

    @Override
    public void closeAndCount(Counter reason) {
        if (!closed.getAndSet(true)) {
            countAndTearDown(reason);
        }
    }

    private void countAndTearDown(Counter reason) {
        // First, so that whoever finds the client gone finds it counted.
        engine.stats().add(reason, 1);
        tearDown();
    }

    private void tearDown() {
        Session current = session;
        if (current != null) {
            current.stop();
        }
        // Never inline: closing tells the client's features, which may take locks that the caller holds.
        execute(() -> {
            var unused = channel.close();
        });
    }

    @Override
    public boolean isClosed() {
        return closed.get();
    }

    @Override
    public Channel flushedChannel() {
        Objects.requireNonNull(session).emit();
        outbox.handOverAll();
        return channel.flush();
    }

    @Override
    public SocketAddress remoteAddress() {
        return remoteAddress;
    }

    @Override
    public SocketAddress localAddress() {
        return localAddress;
    }

    @Override
    public boolean isTls() {
        return tls;
    }

    @Override
    public long inputBytes() {
        Session current = session;
        return current == null ? 0 : current.inputBytes();
    }

    @Override
    public long outputBytes() {
        return outbox.waitingBytes() + Math.max(0, pushes.bytes());
    }
}
