package io.slotwright.node.store;

import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The store's locks. A slot belongs to one stripe, and a set of stripes is a 64-bit mask. Masks are always locked from
 * the lowest bit up, and nobody adds to a mask that they hold, so there is no deadlock.
 */
public final class Stripes {
    public static final int COUNT = Long.SIZE;

    private static final int SPINS_BEFORE_PARKING = 64;
    private static final long PATIENCE_NANOS = 10_000_000;
    private static final long WAKE_UP_NANOS = 50_000;

    private final StripeLock[] locks;

    /** With one event loop a single lock does: threads seldom meet, and locking everything costs one step. */
    Stripes(boolean concurrent) {
        locks = new StripeLock[concurrent ? COUNT : 1];
        Arrays.setAll(locks, stripe -> new StripeLock());
    }

    /** The mask that guards a slot. A stripe's own number is one of its slots. */
    public long maskOf(int slot) {
        return 1L << (slot & (locks.length - 1));
    }

    /** The mask that guards a range of slots, both ends included. */
    public long maskOf(int first, int last) {
        long mask = 0;
        for (int slot = first; slot <= last && mask != all(); slot++) {
            mask |= maskOf(slot);
        }
        return mask;
    }

    public long all() {
        return -1L >>> (COUNT - locks.length);
    }

    public void lock(long mask) {
        lockUnless(mask, () -> false);
    }

    /** Takes the locks, or none of them if {@code giveUp} turns true during a wait. */
    public boolean lockUnless(long mask, BooleanSupplier giveUp) {
        for (long rest = mask; rest != 0; rest &= rest - 1) {
            StripeLock lock = locks[Long.numberOfTrailingZeros(rest)];
            if (!lock.tryLock() && !await(lock, giveUp)) {
                unlock(mask & ~rest);
                return false;
            }
        }
        return true;
    }

    private static boolean await(StripeLock lock, BooleanSupplier giveUp) {
        // Most commands hold a lock for far less time than parking a thread takes.
        for (int spin = 0; spin < SPINS_BEFORE_PARKING; spin++) {
            Thread.onSpinWait();
            if (!lock.isLocked() && lock.tryLock()) {
                return true;
            }
        }
        boolean interrupted = false;
        boolean locked = false;
        while (!locked && !giveUp.getAsBoolean()) {
            try {
                locked = lock.tryLock(PATIENCE_NANOS);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return locked;
    }

    public void unlock(long mask) {
        for (long rest = mask; rest != 0; rest &= rest - 1) {
            locks[Long.numberOfTrailingZeros(rest)].unlock();
        }
    }

    /** For a thread that takes the same locks again and again: lets those who wait go first. */
    public void letWaitersIn(long mask) {
        for (long rest = mask; rest != 0; rest &= rest - 1) {
            StripeLock lock = locks[Long.numberOfTrailingZeros(rest)];
            if (lock.hasQueuedThreads()) {
                LockSupport.parkNanos(WAKE_UP_NANOS);
            }
        }
    }

    public void run(long mask, Runnable work) {
        lock(mask);
        try {
            work.run();
        } finally {
            unlock(mask);
        }
    }

    public <T extends @Nullable Object> T get(long mask, Supplier<T> work) {
        lock(mask);
        try {
            return work.get();
        } finally {
            unlock(mask);
        }
    }
}
