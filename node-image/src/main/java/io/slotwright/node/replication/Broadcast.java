package io.slotwright.node.replication;

import io.netty.channel.ChannelFuture;
import io.slotwright.node.dataset.Cut;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/** Writes to several followers at the pace of the slowest. One that stalls is dropped; it fails when none is left. */
final class Broadcast extends OutputStream {
    private static final long POLL_MS = 100;

    private final List<Follower> group;
    private final Cut cut;
    private final LongSupplier timeoutMs;
    private final Map<Follower, ChannelFuture> lastWrites = new HashMap<>();

    Broadcast(List<Follower> group, Cut cut, LongSupplier timeoutMs) {
        this.group = group;
        this.cut = cut;
        this.timeoutMs = timeoutMs;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    /** Waits only for the write before, so that the next piece is encoded while this one is sent. */
    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (Follower follower : group) {
            ChannelFuture before =
                    follower.isClosed() ? null : lastWrites.put(follower, follower.send(bytes, offset, length));
            if (before != null) {
                await(follower, before);
            }
        }
        if (group.stream().allMatch(Follower::isClosed)) {
            throw new IOException("no follower is left");
        }
    }

    @Override
    public void flush() throws IOException {
        for (Map.Entry<Follower, ChannelFuture> last : lastWrites.entrySet()) {
            await(last.getKey(), last.getValue());
        }
    }

    private void await(Follower follower, ChannelFuture write) throws IOException {
        for (long waitedMs = 0; !follower.isClosed() && !write.awaitUninterruptibly(POLL_MS); waitedMs += POLL_MS) {
            if (cut.isAborted()) {
                throw new IOException("the snapshot was called off");
            }
            if (waitedMs > timeoutMs.getAsLong()) {
                follower.drop("it has not read its snapshot for longer than repl-timeout");
            }
        }
        if (!write.isSuccess()) {
            follower.close();
        }
    }
}
