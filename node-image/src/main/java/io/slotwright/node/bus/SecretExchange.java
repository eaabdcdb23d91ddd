package io.slotwright.node.bus;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.slotwright.node.base.LinkSecret;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Opens a link: each side sends a mark and a fresh challenge, then its proof of the secret over both challenges. */
final class SecretExchange extends ByteToMessageDecoder {
    /** "SWls", where a packet has "RCmb". */
    private static final int MARK = 0x53576c73;

    private final LinkSecret secret;
    private final boolean inbound;
    private final byte[] ours = LinkSecret.newChallenge();
    private byte @Nullable [] theirs;

    SecretExchange(LinkSecret secret, boolean inbound) {
        this.secret = secret;
        this.inbound = inbound;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        var unused =
                context.writeAndFlush(context.alloc().buffer().writeInt(MARK).writeBytes(ours));
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) throws IOException {
        byte[] challenge = theirs;
        if (challenge == null) {
            readChallenge(context, in);
        } else if (in.readableBytes() >= LinkSecret.PROOF_BYTES) {
            if (!secret.accepts(take(in, LinkSecret.PROOF_BYTES), purpose(!inbound), challenge, ours)) {
                throw refuse(in, "it has another link secret");
            }
            context.fireUserEventTriggered(LinkGuard.Event.TRUSTED);
            context.pipeline().remove(this);
        }
    }

    private void readChallenge(ChannelHandlerContext context, ByteBuf in) throws IOException {
        if (in.readableBytes() >= Integer.BYTES && in.getInt(in.readerIndex()) != MARK) {
            throw refuse(in, "it does not prove the link secret");
        }
        if (in.readableBytes() >= Integer.BYTES + LinkSecret.CHALLENGE_BYTES) {
            theirs = take(in.skipBytes(Integer.BYTES), LinkSecret.CHALLENGE_BYTES);
            var unused = context.writeAndFlush(Unpooled.wrappedBuffer(secret.prove(purpose(inbound), ours, theirs)));
        }
    }

    private static IOException refuse(ByteBuf in, String reason) {
        in.skipBytes(in.readableBytes());
        return new IOException(reason);
    }

    private static String purpose(boolean listener) {
        return listener ? "bus listener" : "bus dialer";
    }

    private static byte[] take(ByteBuf in, int count) {
        byte[] bytes = new byte[count];
        in.readBytes(bytes);
        return bytes;
    }
}
