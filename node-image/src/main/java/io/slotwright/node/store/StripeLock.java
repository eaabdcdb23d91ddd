package io.slotwright.node.store;

import io.slotwright.node.base.Check;
import java.util.concurrent.locks.AbstractQueuedLongSynchronizer;

/**
 * A reentrant lock that is cheap to pass between cores. Its state is its holder's thread id, so it is taken in one
 * step. A ReentrantLock is two objects that share cache lines with their neighbours, and is read before it is written,
 * so each taking would wait for the other core several times.
 */
final class StripeLock extends AbstractQueuedLongSynchronizer {
    private static final long serialVersionUID = 1;
    private static final long FREE = 0;

    private int furtherHolds;

    /** Keeps the next lock out of this one's cache line. */
    @SuppressWarnings("unused")
    private long gap0, gap1, gap2, gap3, gap4, gap5, gap6, gap7, gap8, gap9, gap10, gap11;

    boolean tryLock() {
        long thread = Thread.currentThread().threadId();
        if (compareAndSetState(FREE, thread)) {
            return true;
        }
        if (getState() != thread) {
            return false;
        }
        furtherHolds++;
        return true;
    }

    boolean tryLock(long nanos) throws InterruptedException {
        return tryAcquireNanos(1, nanos);
    }

    boolean isLocked() {
        return getState() != FREE;
    }

    void unlock() {
        Check.that(getState() == Thread.currentThread().threadId(), "a lock is released by its holder");
        if (furtherHolds > 0) {
            furtherHolds--;
        } else {
            release(1);
        }
    }

    @Override
    protected boolean tryAcquire(long unused) {
        return tryLock();
    }

    @Override
    protected boolean tryRelease(long unused) {
        setState(FREE);
        return true;
    }
}
