package io.slotwright.node.watch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.sentinel.Reply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts what a server sends into RESP2 replies. Those that a sentinel asks for are small, and anything else is refused. */
final class ReplyReader extends ByteToMessageDecoder {
    private static final int MAX_REPLY_BYTES = 4 << 20;
    private static final int MAX_ITEMS = 1024;
    private static final int MAX_DEPTH = 4;

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) throws IOException {
        int start = in.readerIndex();
        try {
            Reply reply = read(in, 0);
            if (reply != null) {
                out.add(reply);
            } else if (in.readerIndex(start).readableBytes() > MAX_REPLY_BYTES) {
                throw new IOException("a reply is larger than " + MAX_REPLY_BYTES + " bytes");
            }
        } catch (IOException e) {
            in.skipBytes(in.readableBytes());
            throw e;
        }
    }

    /** Null until all of it has arrived. */
    private static @Nullable Reply read(ByteBuf in, int depth) throws IOException {
        int length = in.bytesBefore((byte) '\n');
        if (length < 0) {
            return null;
        }
        String line = in.readCharSequence(length + 1, ISO_8859_1).toString();
        if (line.length() < 3 || !line.endsWith("\r\n")) {
            throw notResp();
        }
        String rest = line.substring(1, line.length() - 2);
        return switch (line.charAt(0)) {
            case '+' -> new Reply.Status(rest);
            case '-' -> new Reply.Failure(rest);
            case ':' -> new Reply.Count(number(rest, Long.MAX_VALUE));
            case '$' -> readText(in, number(rest, MAX_REPLY_BYTES));
            case '*' -> readItems(in, number(rest, depth < MAX_DEPTH ? MAX_ITEMS : 0), depth);
            default -> throw notResp();
        };
    }

    private static @Nullable Reply readText(ByteBuf in, long length) {
        if (length < 0) {
            return new Reply.Nil(false);
        }
        if (in.readableBytes() < length + 2) {
            return null;
        }
        Reply text =
                new Reply.Text(in.readCharSequence((int) length, ISO_8859_1).toString());
        in.skipBytes(2);
        return text;
    }

    private static @Nullable Reply readItems(ByteBuf in, long count, int depth) throws IOException {
        List<Reply> items = new ArrayList<>();
        while (items.size() < count) {
            Reply item = read(in, depth + 1);
            if (item == null) {
                return null;
            }
            items.add(item);
        }
        return count < 0 ? new Reply.Nil(true) : new Reply.Items(items);
    }

    private static long number(String text, long max) throws IOException {
        long value = Longs.parseOrMin(Slice.of(text));
        if (value == Long.MIN_VALUE) {
            throw notResp();
        }
        if (value > max) {
            throw new IOException("a reply claims a size of " + value);
        }
        return value;
    }

    private static IOException notResp() {
        return new IOException("a reply is not RESP2");
    }
}
