package io.slotwright.node.net;

import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.uring.IoUringChannelOption;

/** TCP keep-alive, tuned so that a dead peer is noticed after about twice the given time. */
final class KeepAlive {
    private static final int PROBES = 3;

    private KeepAlive() {}

    static void apply(Transport transport, SocketChannel socket, int seconds) {
        if (seconds == 0) {
            return;
        }
        socket.config().setKeepAlive(true);
        if (transport != Transport.NIO) {
            boolean epoll = transport == Transport.EPOLL;
            socket.config()
                    .setOption(epoll ? EpollChannelOption.TCP_KEEPIDLE : IoUringChannelOption.TCP_KEEPIDLE, seconds);
            socket.config()
                    .setOption(
                            epoll ? EpollChannelOption.TCP_KEEPINTVL : IoUringChannelOption.TCP_KEEPINTVL,
                            Math.max(1, seconds / PROBES));
            socket.config()
                    .setOption(epoll ? EpollChannelOption.TCP_KEEPCNT : IoUringChannelOption.TCP_KEEPCNT, PROBES);
        }
    }
}
