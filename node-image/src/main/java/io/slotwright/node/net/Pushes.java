package io.slotwright.node.net;

import io.slotwright.node.base.ByteSink;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** Messages that other threads have for a client, waiting for a gap between its replies. */
final class Pushes {
    private static final int MAX_DRAINED_BYTES = 64 << 20;

    private final Queue<byte[]> messages = new ConcurrentLinkedQueue<>();
    private final AtomicLong bytes = new AtomicLong();

    /** Returns whether the queue was empty, in which case the client's thread must be woken. */
    boolean add(byte[] message) {
        messages.add(message);
        return bytes.getAndAdd(message.length) <= 0;
    }

    long bytes() {
        return bytes.get();
    }

    void drainTo(ByteSink output) {
        while (bytes.get() > 0 && output.length() < MAX_DRAINED_BYTES) {
            byte[] message = messages.poll();
            if (message == null) {
                return;
            }
            output.put(message);
            bytes.addAndGet(-message.length);
        }
    }
}
