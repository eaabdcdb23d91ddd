package io.slotwright.node.watch;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Ids;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Threads;
import io.slotwright.node.config.ConfigException;
import io.slotwright.node.config.Directive;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.net.Dialer;
import io.slotwright.node.pubsub.Channels;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.sentinel.Address;
import io.slotwright.node.sentinel.Connection;
import io.slotwright.node.sentinel.Reply;
import io.slotwright.node.sentinel.SentinelCore;
import io.slotwright.node.sentinel.SentinelEffects;
import io.slotwright.node.tls.Tls;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Drives the Sentinel core on a thread of its own: one event at a time, then the save, then the actions. */
final class Watcher {
    private static final int CONNECT_TIMEOUT_MS = 5000;
    private static final int SIMULATED_CRASH_STATUS = 99;

    private final Engine engine;
    private final Dialer dialer;
    private final Tls tls;
    private final Channels channels;
    private final SentinelCore core;
    private final Scripts scripts;
    private final Map<Connection, Channel> sockets = new HashMap<>();
    private volatile List<List<String>> lines = List.of();
    private volatile Map<String, Object> info = Map.of();
    private @Nullable IOException saveFailure;

    /** Saves the file, so that a sentinel that could not remember its votes never starts. */
    Watcher(Engine engine, List<Directive> directives, Dialer dialer, Tls tls, Channels channels) throws IOException {
        this.engine = engine;
        this.dialer = dialer;
        this.tls = tls;
        this.channels = channels;
        scripts = new Scripts(engine.options(), (type, text) -> announce(new SentinelEffects.Event(type, text, true)));
        int plainPort = engine.options().port().get().intValue();
        int port = tls.port() != 0 && (tls.forReplication() || plainPort == 0) ? tls.port() : plainPort;
        try {
            core = new SentinelCore(
                    directives.stream().map(Directive::words).toList(),
                    port,
                    new HostCache(),
                    new SplittableRandom(Ids.randomLong()),
                    now());
        } catch (IllegalArgumentException e) {
            throw new ConfigException(engine.config().file() + ": " + e.getMessage());
        }
        for (String script : core.scripts()) {
            if (!scripts.isExecutable(script)) {
                throw new ConfigException("the script " + script + " does not exist or is not executable");
            }
        }
        Setting<?> password = engine.config().find("requirepass");
        core.setOwnPassword(password == null ? "" : password.text());
        engine.setRunId(core.reports(now()).myId());
        engine.config().rewrites("sentinel", () -> lines);
        flush();
        if (saveFailure != null) {
            throw new IOException(
                    "a sentinel must be able to rewrite " + engine.config().file() + ": " + saveFailure, saveFailure);
        }
    }

    private static long now() {
        return System.currentTimeMillis();
    }

    void start() {
        var unused = dialer.loop()
                .scheduleWithFixedDelay(() -> step(this::tick), 0, SentinelCore.TICK_MS, TimeUnit.MILLISECONDS);
    }

    private void tick() {
        core.tick(now());
        scripts.tick(now());
        refreshInfo();
    }

    private void refreshInfo() {
        info = core.reports(now()).info(scripts.running(), scripts.count());
    }

    /** From any thread. */
    Map<String, Object> info() {
        return info;
    }

    Scripts scripts() {
        return scripts;
    }

    /** From any thread. The answer to a question that may change something is given only once that is saved. */
    void ask(BiFunction<SentinelCore, Long, Reply> question, boolean changes, Consumer<Reply> answer) {
        dialer.loop().execute(() -> {
            Reply reply = new Reply.Failure("ERR internal error; the server's log has the cause");
            try {
                Reply given = question.apply(core, now());
                flush();
                refreshInfo();
                reply = changes && saveFailure != null
                        ? new Reply.Failure("ERR Failed to save config file. Check server logs.")
                        : given;
            } catch (CommandException refusal) {
                reply = new Reply.Failure(refusal.text());
            } finally {
                answer.accept(reply);
            }
        });
    }

    private void step(Runnable event) {
        Threads.runLogged("the sentinel", () -> {
            event.run();
            flush();
        });
    }

    private void flush() {
        SentinelEffects effects = core.takeEffects();
        if (effects.linesToSave() != null) {
            save(effects.linesToSave());
        }
        effects.actions().forEach(this::perform);
    }

    private void save(List<List<String>> newLines) {
        lines = newLines;
        try {
            engine.config().rewrite();
            saveFailure = null;
        } catch (IOException e) {
            if (saveFailure == null) {
                Log.warning("Cannot save the config file, and will neither vote nor lead until that works: " + e);
            }
            saveFailure = e;
            core.saveFailed();
        }
    }

    private void perform(SentinelEffects.Action action) {
        switch (action) {
            case SentinelEffects.Dial dial -> dial(dial.connection(), dial.address());
            case SentinelEffects.Send send ->
                withSocket(send.connection(), channel -> {
                    byte[] request = RespWriter.encode(2, words -> words.bulks(send.command()));
                    var unused = channel.writeAndFlush(Unpooled.wrappedBuffer(request), channel.voidPromise());
                });
            case SentinelEffects.Close close ->
                withSocket(close.connection(), channel -> {
                    var unused = channel.close();
                });
            case SentinelEffects.Event event -> announce(event);
            case SentinelEffects.RunScript script -> scripts.add(script);
            case SentinelEffects.Crash _ -> {
                Log.warning("Crashing, as SENTINEL SIMULATE-FAILURE asked");
                Runtime.getRuntime().halt(SIMULATED_CRASH_STATUS);
            }
        }
    }

    private void announce(SentinelEffects.Event event) {
        Log.write(event.important() ? Log.Level.WARNING : Log.Level.NOTICE, event.type() + " " + event.text());
        channels.deliver(Slice.of(event.type()), Slice.of(event.text()), false);
    }

    private void withSocket(Connection connection, Consumer<Channel> action) {
        Channel channel = sockets.get(connection);
        if (channel != null) {
            action.accept(channel);
        }
    }

    private void dial(Connection connection, Address address) {
        Channel channel = dialer.dial(address.host(), address.port(), CONNECT_TIMEOUT_MS, fresh -> {
            if (tls.forReplication()) {
                fresh.pipeline().addLast(tls.newConnector());
            }
            fresh.pipeline().addLast(new ReplyReader(), new Listener(connection));
        });
        sockets.put(connection, channel);
        channel.closeFuture().addListener(closed -> {
            sockets.remove(connection);
            core.closed(connection, now());
        });
    }

    private final class Listener extends ChannelInboundHandlerAdapter {
        private final Connection connection;

        Listener(Connection connection) {
            this.connection = connection;
        }

        @Override
        public void channelActive(ChannelHandlerContext context) {
            step(() -> core.connected(connection, Dialer.ip(context.channel().localAddress()), now()));
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object reply) {
            step(() -> core.receive(connection, (Reply) reply, now()));
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            Log.verbose("Closing the link to " + context.channel().remoteAddress() + ": " + cause.getMessage());
            var unused = context.close();
        }
    }
}
