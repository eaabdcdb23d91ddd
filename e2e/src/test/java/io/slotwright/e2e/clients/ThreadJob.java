package io.slotwright.e2e.clients;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;

/** A job in this JVM. */
final class ThreadJob implements Job {
    private static final Duration PACE = Duration.ofMillis(10);
    private static final int MAX_ATTEMPTS = 600;
    private static final Pattern PASSING = Pattern.compile("TRYAGAIN|CLUSTERDOWN|LOADING");

    private final String name;
    private final IntConsumer check;
    private final Runnable shutDown;
    private final AtomicInteger rounds = new AtomicInteger();
    private final CompletableFuture<Void> running;
    private volatile boolean stopped;

    /** A round gets its number, and the check the count of rounds. */
    ThreadJob(String name, IntConsumer round, IntConsumer check, Runnable shutDown) {
        this.name = name;
        this.check = check;
        this.shutDown = shutDown;
        running = CompletableFuture.runAsync(
                () -> {
                    for (; !stopped; rounds.incrementAndGet()) {
                        round.accept(rounds.get());
                        LockSupport.parkNanos(PACE.toNanos());
                    }
                },
                task -> Thread.ofPlatform().daemon().name(name).start(task));
    }

    /** Redis too refuses commands while a slot moves or a node returns, and leaves the retry to the application. */
    static void retried(Runnable action) {
        for (int attempt = 1; ; attempt++) {
            try {
                action.run();
                return;
            } catch (RuntimeException e) {
                if (attempt == MAX_ATTEMPTS
                        || !PASSING.matcher(String.valueOf(e.getMessage())).find()) {
                    throw e;
                }
                LockSupport.parkNanos(PACE.multipliedBy(10).toNanos());
            }
        }
    }

    @Override
    public long rounds() {
        running.getNow(null);
        return rounds.get();
    }

    @Override
    public void stop() {
        stopped = true;
    }

    @Override
    public void check() {
        running.orTimeout(5, TimeUnit.MINUTES).join();
        check.accept(rounds.get());
    }

    @Override
    public void close() {
        stopped = true;
        shutDown.run();
    }

    @Override
    public String toString() {
        return name;
    }
}
