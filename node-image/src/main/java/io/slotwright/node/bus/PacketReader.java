package io.slotwright.node.bus;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.DecoderException;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.cluster.Link;
import io.slotwright.node.cluster.MalformedPacketException;
import io.slotwright.node.cluster.Message;
import io.slotwright.node.cluster.PacketCodec;
import io.slotwright.node.net.Dialer;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts one connection's bytes into packets for the core. It holds only the bytes that have really arrived. */
final class PacketReader extends ByteToMessageDecoder {
    private static final int SIGNATURE_AND_LENGTH_BYTES = 8;

    private final Bus bus;
    private final Sockets sockets;

    /** Null on an accepted connection until it is trusted. */
    private @Nullable Link link;

    PacketReader(Bus bus, Sockets sockets, @Nullable Link dialled) {
        this.bus = bus;
        this.sockets = sockets;
        link = dialled;
    }

    /** Whether a member of the cluster has spoken on this connection, or was dialled by it. */
    boolean leadsToMember() {
        Link current = link;
        return current != null && bus.read(core -> current.node() != null);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event != LinkGuard.Event.TRUSTED) {
            return;
        }
        Channel channel = context.channel();
        String remoteIp = Dialer.ip(channel.remoteAddress());
        Link dialled = link;
        if (dialled == null) {
            link = bus.apply((core, nowMs) -> core.accepted(remoteIp, Dialer.ip(channel.localAddress()), nowMs));
            sockets.register(link, channel);
        } else {
            bus.feed((core, nowMs) -> core.connected(dialled, remoteIp, nowMs));
        }
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out)
            throws MalformedPacketException, IOException {
        Link current = link;
        if (current == null || !context.channel().isActive()) {
            in.skipBytes(in.readableBytes());
            return;
        }
        if (in.readableBytes() < SIGNATURE_AND_LENGTH_BYTES) {
            return;
        }
        int length = PacketCodec.packetLength(
                in.nioBuffer(in.readerIndex(), Math.min(in.readableBytes(), PacketCodec.PREFIX_BYTES)));
        if (length > PacketCodec.MAX_CONTROL_BYTES && !leadsToMember()) {
            throw new IOException("a stranger's packet claims " + length + " bytes");
        }
        if (in.readableBytes() >= length) {
            Message message = PacketCodec.decode(in.readSlice(length).nioBuffer());
            if (message != null) {
                sockets.traffic().received(message.type());
                bus.received(current, message);
            }
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable failure) {
        Throwable cause =
                failure instanceof DecoderException && failure.getCause() != null ? failure.getCause() : failure;
        String who = "Closing the bus link with " + Dialer.ip(context.channel().remoteAddress());
        switch (cause) {
            case Error fatal -> Threads.fatal(fatal);
            case RuntimeException bug -> Log.warning(who + " after an internal error", bug);
            default -> {
                if (failure instanceof DecoderException) {
                    sockets.complain(who + ": " + cause.getMessage());
                } else {
                    Log.verbose(who + ": " + cause.getMessage());
                }
            }
        }
        var unused = context.close();
    }
}
