package io.slotwright.node.net;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.util.NetUtil;
import io.slotwright.node.base.Log;
import io.slotwright.node.engine.ClientDescription;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens connections from an event loop, and never makes that loop wait for a name server. */
public record Dialer(Transport transport, EventLoop loop) {
    /**
     * Call it on the loop. The channel is returned before it is connected: {@code setUp} gives it handlers, and any
     * failure closes it.
     */
    public Channel dial(String host, int port, int timeoutMs, Consumer<Channel> setUp) {
        ChannelFuture registered = new Bootstrap()
                .group(loop)
                .channel(transport.socketChannel())
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, timeoutMs)
                .option(ChannelOption.TCP_NODELAY, true)
                .option(ChannelOption.SO_KEEPALIVE, true)
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        setUp.accept(channel);
                    }
                })
                .register();
        Channel channel = registered.channel();
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        registered.addListener(done -> {
            if (done.isSuccess() && literal != null) {
                connect(channel, literal, port);
            } else if (done.isSuccess()) {
                Thread.startVirtualThread(() -> lookUpAndConnect(channel, host, port));
            }
        });
        return channel;
    }

    private static void lookUpAndConnect(Channel channel, String host, int port) {
        try {
            connect(channel, InetAddress.getAllByName(host)[0], port);
        } catch (UnknownHostException e) {
            Log.verbose("Cannot resolve " + e.getMessage());
            var unused = channel.close();
        }
    }

    private static void connect(Channel channel, InetAddress address, int port) {
        channel.connect(new InetSocketAddress(address, port)).addListener(ChannelFutureListener.CLOSE_ON_FAILURE);
    }

    /** The address of a TCP channel's end as text, or empty if it is not connected. */
    public static String ip(@Nullable SocketAddress address) {
        return address instanceof InetSocketAddress inet ? ClientDescription.host(inet) : "";
    }
}
