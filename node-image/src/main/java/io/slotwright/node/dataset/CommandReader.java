package io.slotwright.node.dataset;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RequestParser;
import java.io.IOException;
import java.io.InputStream;

/**
 * Cuts a replication stream or an append-only file into commands. Offsets count from the stream's first byte. Bytes stay
 * in the buffer until they are released, and the words of a command are views that the next {@link #fill} voids.
 */
public final class CommandReader {
    private static final int READ_BYTES = 128 * 1024;
    private static final int KEPT_BYTES = 2 * READ_BYTES;
    private static final long MAX_WORD_BYTES = 1L << 30;

    private final InputStream source;
    private final ByteSink buffer = new ByteSink(KEPT_BYTES);
    private final RequestParser parser = new RequestParser();
    private long bufferOffset;
    private int released;
    private int parsed;

    public CommandReader(InputStream source) {
        this.source = source;
        parser.setLimits(MAX_WORD_BYTES, true);
    }

    /** Waits for more bytes. Returns false at the end of the stream. */
    public boolean fill() throws IOException {
        if (released == buffer.length()) {
            buffer.reset(KEPT_BYTES);
        } else if (released > 0) {
            buffer.discard(released);
        }
        bufferOffset += released;
        parsed -= released;
        released = 0;
        byte[] array;
        try {
            array = buffer.reserve(READ_BYTES);
        } catch (CommandException tooLarge) {
            throw new IOException("a command or transaction is too large: " + tooLarge.reason(), tooLarge);
        }
        int count = source.read(array, buffer.length(), READ_BYTES);
        buffer.setLength(buffer.length() + Math.max(0, count));
        return count >= 0;
    }

    /** Takes the next command if all of it is in the buffer. A blank line gives no words. */
    public boolean next(Args into) throws IOException {
        try {
            int end = parser.parse(buffer.array(), parsed, buffer.length(), into);
            parsed = Math.max(parsed, end);
            return end != RequestParser.INCOMPLETE;
        } catch (io.slotwright.node.resp.ProtocolException malformed) {
            throw new IOException(malformed.getMessage(), malformed);
        }
    }

    /** Behind the last command taken. */
    public long offset() {
        return bufferOffset + parsed;
    }

    /** A view of what has been read and not yet taken. */
    public Slice rest(Slice view) {
        return view.wrap(buffer.array(), parsed, buffer.length() - parsed);
    }

    /** Lets go of the bytes before the offset, and points the view at those not let go of before. */
    public Slice release(long offset, Slice view) {
        int from = released;
        released = (int) (offset - bufferOffset);
        return view.wrap(buffer.array(), from, released - from);
    }
}
