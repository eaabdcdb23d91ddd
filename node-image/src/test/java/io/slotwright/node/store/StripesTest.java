package io.slotwright.node.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class StripesTest {
    private final Stripes stripes = new Stripes(true);

    @Test
    void threadsWithOverlappingMasksLoseNoChange() {
        int threads = 4;
        int moves = 50_000;
        long[] visits = new long[4];
        try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
            for (int seed = 0; seed < threads; seed++) {
                Random random = new Random(seed);
                pool.execute(() -> {
                    for (int move = 0; move < moves; move++) {
                        int one = random.nextInt(visits.length);
                        int other = random.nextInt(visits.length);
                        stripes.run(stripes.maskOf(one) | stripes.maskOf(other), () -> {
                            visits[one]++;
                            visits[other]++;
                        });
                    }
                });
            }
        }

        assertThat(LongStream.of(visits).sum()).isEqualTo(2L * threads * moves);
    }

    @Test
    void aLockTakenTwiceIsHeldUntilItIsReleasedTwice() {
        stripes.lock(0b1);
        stripes.lock(0b1);

        stripes.unlock(0b1);
        assertThat(anotherThreadCanTake(0b1)).isFalse();
        stripes.unlock(0b1);
        assertThat(anotherThreadCanTake(0b1)).isTrue();
    }

    @Test
    void aThreadThatGivesUpKeepsNoneOfItsMask() {
        stripes.lock(0b10);

        assertThat(anotherThreadCanTake(0b111)).isFalse();
        assertThat(anotherThreadCanTake(0b101)).isTrue();
    }

    @Test
    void onlyTheHolderReleasesALock() {
        stripes.lock(0b1);

        assertThatThrownBy(CompletableFuture.runAsync(() -> stripes.unlock(0b1))::join)
                .hasRootCauseMessage("Broken invariant: a lock is released by its holder");
        assertThat(anotherThreadCanTake(0b1)).isFalse();
    }

    @Test
    void anInterruptedWaiterStillGetsTheLockAndKeepsItsInterrupt() throws InterruptedException {
        AtomicBoolean interruptedWhenLocked = new AtomicBoolean();
        stripes.lock(0b1);
        Thread waiter = Thread.ofPlatform().start(() -> {
            Thread.currentThread().interrupt();
            stripes.run(0b1, () -> interruptedWhenLocked.set(Thread.interrupted()));
        });
        await().until(() -> waiter.getState() == Thread.State.TIMED_WAITING);

        stripes.unlock(0b1);
        waiter.join();

        assertThat(interruptedWhenLocked).isTrue();
    }

    private boolean anotherThreadCanTake(long mask) {
        return CompletableFuture.supplyAsync(
                        () -> {
                            boolean taken = stripes.lockUnless(mask, () -> true);
                            stripes.unlock(taken ? mask : 0);
                            return taken;
                        },
                        task -> Thread.ofPlatform().start(task))
                .join();
    }
}
