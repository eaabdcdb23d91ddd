package io.slotwright.node.net;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.SocketChannel;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The clients' event loops and the sockets that they listen on. Other parts of the server bind their ports here too. */
public final class Network implements Feature {
    private static final WriteBufferWaterMark WATER_MARK = new WriteBufferWaterMark(64 * 1024, 256 * 1024);
    private static final int BIND_RETRIES = 100;
    private static final long BIND_RETRY_NANOS = 20_000_000;

    private final Engine engine;
    private final Transport transport;
    private final ClientLimits limits;
    private final Setting<Long> backlog;
    private final Setting<Long> keepAliveSeconds;
    private final Setting<String> unixSocket;
    private final Setting<Integer> unixSocketMode;
    private final Map<EventLoop, Loop> loops = new ConcurrentHashMap<>();
    private final List<Channel> listeners = new CopyOnWriteArrayList<>();
    private @Nullable EventLoopGroup group;

    public Network(Engine engine) {
        this.engine = engine;
        Config config = engine.config();
        transport = config.choice("transport", Transport.AUTO).fixed().get().resolve();
        limits = new ClientLimits(engine);
        backlog = config.number("tcp-backlog", 511, 0, Integer.MAX_VALUE).fixed();
        keepAliveSeconds = config.number("tcp-keepalive", 300, 0, Short.MAX_VALUE);
        unixSocket = config.text("unixsocket", "").fixed();
        unixSocketMode = config.declare("unixsocketperm", "0", Format.of(Network::parseMode, Integer::toOctalString))
                .fixed();
    }

    private static int parseMode(String text) {
        if (!text.matches("0?[0-7]{1,3}")) {
            throw CommandException.error("argument must be an octal mode such as 700");
        }
        return Integer.parseInt(text, 8);
    }

    public Transport transport() {
        return transport;
    }

    /** The clients' event loops. */
    public synchronized EventLoopGroup group() {
        if (group == null) {
            group = transport.newGroup(engine.options().eventLoops().get().intValue(), "loop");
        }
        return group;
    }

    @Override
    public void open() throws IOException {
        int port = engine.options().port().get().intValue();
        if (port != 0) {
            listenForClients(port, channel -> {});
        }
        if (!unixSocket.get().isEmpty()) {
            listenOnUnixSocket(engine.options().resolve(unixSocket.get()));
        }
    }

    /** Connections wait in the backlog until every part is open, so none meets a node that does not yet know its slots. */
    @Override
    public void load() {
        listeners.forEach(listener -> listener.config().setAutoRead(true));
    }

    /** Serves commands on a port. {@code first} may put a handler, such as TLS, in front of each connection. */
    public void listenForClients(int port, Consumer<Channel> first) throws IOException {
        listen(port, group(), first.andThen(this::serve));
    }

    /** Listens on a port at every address of "bind", until the server stops. Call it from {@link Feature#open}. */
    public void listen(int port, EventLoopGroup loopGroup, Consumer<Channel> setUp) throws IOException {
        ServerBootstrap bootstrap =
                bootstrap(loopGroup, transport.serverChannel(), setUp).option(ChannelOption.SO_REUSEADDR, true);
        boolean onEveryAddress = false;
        for (String entry : engine.options().bind().get()) {
            boolean optional = entry.startsWith("-");
            String host = optional ? entry.substring(1) : entry;
            try {
                InetSocketAddress address = addressOf(host, port);
                // A wildcard socket takes both IP versions, so a second one would collide with it.
                if (!onEveryAddress) {
                    bind(bootstrap, address);
                }
                onEveryAddress |= address.getAddress().isAnyLocalAddress();
            } catch (IOException e) {
                String failure = "cannot listen on " + host + ":" + port + ": " + e.getMessage();
                if (!optional || failure.contains("already in use")) {
                    throw new IOException(failure, e);
                }
                Log.verbose(failure);
            }
        }
    }

    private static InetSocketAddress addressOf(String host, int port) throws UnknownHostException {
        return host.equals("*") || host.equals("::*")
                ? new InetSocketAddress(port)
                : new InetSocketAddress(InetAddress.getAllByName(host)[0], port);
    }

    private void listenOnUnixSocket(Path file) throws IOException {
        Files.deleteIfExists(file);
        bind(bootstrap(group(), transport.unixServerChannel(), this::serve), transport.unixAddress(file));
        int mode = unixSocketMode.get();
        if (mode != 0) {
            PosixFilePermission[] bits = PosixFilePermission.values();
            Files.setPosixFilePermissions(
                    file,
                    IntStream.range(0, bits.length)
                            .filter(bit -> (mode & (0400 >> bit)) != 0)
                            .mapToObj(bit -> bits[bit])
                            .collect(Collectors.toSet()));
        }
    }

    private ServerBootstrap bootstrap(
            EventLoopGroup loopGroup, Class<? extends ServerChannel> type, Consumer<Channel> setUp) {
        return new ServerBootstrap()
                .group(loopGroup)
                .channel(type)
                .option(ChannelOption.AUTO_READ, false)
                .option(ChannelOption.SO_BACKLOG, backlog.get().intValue())
                .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, WATER_MARK)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        if (channel instanceof SocketChannel socket) {
                            KeepAlive.apply(
                                    transport, socket, keepAliveSeconds.get().intValue());
                        }
                        setUp.accept(channel);
                    }

                    // Finding that out from the annotation would generate proxy classes at every start.
                    @Override
                    public boolean isSharable() {
                        return true;
                    }
                });
    }

    private void bind(ServerBootstrap bootstrap, SocketAddress address) throws IOException {
        ChannelFuture bound = bootstrap.bind(address).awaitUninterruptibly();
        // The kernel takes an io_uring down after its process has gone, and until then its ports stay bound.
        for (int retry = 0;
                retry < BIND_RETRIES && String.valueOf(bound.cause()).contains("already in use");
                retry++) {
            LockSupport.parkNanos(BIND_RETRY_NANOS);
            bound = bootstrap.bind(address).awaitUninterruptibly();
        }
        if (!bound.isSuccess()) {
            throw new IOException(bound.cause().getMessage(), bound.cause());
        }
        listeners.add(bound.channel());
    }

    private void serve(Channel channel) {
        Loop loop = loops.computeIfAbsent(channel.eventLoop(), unused -> new Loop(engine.eventLoopDispatcher()));
        channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
        channel.pipeline().addLast(new ClientConnection(engine, limits, loop, channel));
    }

    @Override
    public void tick(long nowMs) {
        limits.enforce(nowMs);
    }

    @Override
    public void stop() {
        shutDown(group());
    }

    /** Frees the ports that these loops listen on, and then ends them. */
    public void shutDown(EventLoopGroup loopGroup) {
        for (Channel listener : List.copyOf(listeners)) {
            if (loopGroup.equals(listener.eventLoop().parent())) {
                listeners.remove(listener);
                listener.close().awaitUninterruptibly(1, TimeUnit.SECONDS);
            }
        }
        loopGroup.shutdownGracefully(0, 2, TimeUnit.SECONDS).awaitUninterruptibly(3, TimeUnit.SECONDS);
    }
}
