package io.slotwright.node.engine;

import io.netty.channel.Channel;
import io.slotwright.node.resp.Args;
import java.net.SocketAddress;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;

/** The way to a client, for the engine. Every method may be called from any thread. */
public interface Connection extends Executor {
    /** Runs a task on the thread that runs this client's commands. */
    @Override
    void execute(Runnable task);

    Future<?> schedule(Runnable task, long delayMs);

    /** Sends an encoded message between two replies. It counts against the client's output limit. */
    void push(byte[] message);

    /** On the client's thread: sends the reply that a suspended client was waiting for, and goes on with its requests. */
    void resume(byte[] reply);

    /** On the client's thread: runs a command that was put off, and goes on with the client's requests. */
    void retry(Args command);

    /** From the client's command: sends nothing more until the future completes. */
    void holdReplies(CompletableFuture<?> until);

    /** Drops the connection with whatever it has not sent yet. */
    void close();

    /** Closes it for passing a limit. That is counted once, however many threads notice. */
    default void closeAndCount(Counter reason) {
        close();
    }

    /** True as soon as it is being closed, which is before the client is told. */
    boolean isClosed();

    /** On the client's thread: sends the replies so far, so that the caller can write to the channel behind them. */
    Channel flushedChannel();

    SocketAddress remoteAddress();

    SocketAddress localAddress();

    boolean isTls();

    long inputBytes();

    long outputBytes();
}
