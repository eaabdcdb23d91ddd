package io.slotwright.node.base;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/** Named daemon threads. */
public final class Threads {
    /** Lua's limits on nesting need more than the default megabyte. Only the part that is used takes memory. */
    public static final long STACK_BYTES = 8 << 20;

    private Threads() {}

    public static ThreadFactory named(String name) {
        return Thread.ofPlatform()
                .daemon()
                .stackSize(STACK_BYTES)
                .name(name + "-", 1)
                .factory();
    }

    /** Runs a task again and again on a thread of its own. A failure is logged and does not end the series. */
    public static ScheduledExecutorService repeat(String name, long periodMs, Runnable task) {
        return repeat(name, periodMs, periodMs, task);
    }

    /** As above, with another wait before the first run. */
    public static ScheduledExecutorService repeat(String name, long firstMs, long periodMs, Runnable task) {
        ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor(named(name));
        var unused =
                thread.scheduleWithFixedDelay(() -> runLogged(name, task), firstMs, periodMs, TimeUnit.MILLISECONDS);
        return thread;
    }

    /** An Error goes to the thread's handler, which a pool's future would otherwise swallow. */
    public static void runLogged(String name, Runnable task) {
        try {
            task.run();
        } catch (RuntimeException e) {
            Log.warning("Internal error in " + name, e);
        } catch (Error e) {
            fatal(e);
        }
    }

    /** Treats the failure as uncaught, which in a server process ends it. */
    public static void fatal(Throwable failure) {
        Thread.currentThread().getUncaughtExceptionHandler().uncaughtException(Thread.currentThread(), failure);
    }
}
