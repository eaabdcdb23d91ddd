package io.slotwright.operator.transfer;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;

/** Running things side by side, and waiting. */
final class Tasks {
    private Tasks() {}

    /** Runs every task to its end, at most so many at once, and then throws the first failure. None starts after one. */
    static <T, R> List<R> map(List<T> items, int atOnce, Function<T, R> task) {
        if (items.size() == 1) {
            return List.of(task.apply(items.getFirst()));
        }
        AtomicReference<RuntimeException> failure = new AtomicReference<>();
        List<CompletableFuture<R>> results;
        try (ExecutorService threads =
                Executors.newFixedThreadPool(atOnce, Thread.ofVirtual().factory())) {
            results = items.stream()
                    .map(item ->
                            CompletableFuture.supplyAsync(() -> unlessFailed(failure, () -> task.apply(item)), threads))
                    .toList();
        }
        RuntimeException first = failure.get();
        if (first != null) {
            throw first;
        }
        return results.stream().map(CompletableFuture::join).toList();
    }

    private static <R> R unlessFailed(AtomicReference<RuntimeException> failure, Supplier<R> task) {
        if (failure.get() != null) {
            throw new CancellationException();
        }
        try {
            return task.get();
        } catch (RuntimeException e) {
            failure.compareAndSet(null, e);
            throw e;
        }
    }

    /** Tries until it throws no {@link TransferException}, or throws the last one once the time is up. */
    static <T> T patiently(Duration patience, Supplier<T> attempt) {
        long deadline = System.nanoTime() + patience.toNanos();
        while (true) {
            try {
                return attempt.get();
            } catch (TransferException e) {
                if (System.nanoTime() - deadline >= 0) {
                    throw e;
                }
            }
            pause(Duration.ofMillis(250));
        }
    }

    static void pause(Duration time) {
        try {
            Thread.sleep(time);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CancellationException("interrupted");
        }
    }
}
