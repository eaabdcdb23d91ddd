package io.slotwright.node.bus;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.slotwright.node.base.LinkSecret;
import io.slotwright.node.tls.Tls;
import org.jspecify.annotations.Nullable;

/** What a bus connection must pass before it carries packets: TLS, then the link secret, each if it is configured. */
record LinkGuard(Tls tls, @Nullable LinkSecret secret) {
    /** The event that a channel's handlers get when the other side has passed. */
    enum Event {
        TRUSTED
    }

    void install(Channel channel, boolean inbound) {
        if (tls.forCluster()) {
            channel.pipeline().addFirst(inbound ? tls.newPeerAcceptor() : tls.newConnector());
        }
        if (secret != null) {
            channel.pipeline().addLast(new SecretExchange(secret, inbound));
            return;
        }
        channel.pipeline().addLast(new ChannelInboundHandlerAdapter() {
            @Override
            public void channelActive(ChannelHandlerContext context) {
                context.fireUserEventTriggered(Event.TRUSTED);
            }
        });
    }
}
