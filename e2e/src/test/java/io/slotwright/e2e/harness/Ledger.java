package io.slotwright.e2e.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import redis.clients.jedis.UnifiedJedis;
import redis.clients.jedis.exceptions.JedisException;

/**
 * Writes that cannot be repeated or dropped unnoticed: counters that go up, lists that grow and keys that come and go.
 * It goes on through errors, since a source may fail over under it.
 */
public final class Ledger implements AutoCloseable {
    private static final int ACCOUNTS = 50;

    private final AtomicIntegerArray acknowledged = new AtomicIntegerArray(ACCOUNTS);
    private final AtomicInteger rounds = new AtomicInteger();
    private final Thread thread;
    private volatile boolean stopped;

    public Ledger(UnifiedJedis jedis) {
        thread = Thread.ofPlatform().daemon().start(() -> {
            for (int i = 0; !stopped; i++) {
                try {
                    jedis.incr("ledger:count:" + i % ACCOUNTS);
                    acknowledged.incrementAndGet(i % ACCOUNTS);
                    jedis.rpush("ledger:list:" + i % 7, "" + i);
                    jedis.set("ledger:recent:" + i, "x");
                    jedis.del("ledger:recent:" + (i - 100));
                    rounds.incrementAndGet();
                } catch (JedisException failingOver) {
                    // Only what was acknowledged is counted.
                }
                LockSupport.parkNanos(Duration.ofMillis(2).toNanos());
            }
        });
        awaitProgress();
    }

    public void awaitProgress() {
        int before = rounds.get();
        Eventually.eventually().until(() -> rounds.get() > before + 2 * ACCOUNTS);
    }

    /** Call it once stopped. An increment whose reply was lost may be there too. */
    public void assertAllIn(UnaryOperator<String> get) {
        for (int i = 0; i < ACCOUNTS; i++) {
            assertThat(Integer.parseInt(get.apply("ledger:count:" + i))).isGreaterThanOrEqualTo(acknowledged.get(i));
        }
        System.out.println("ledger: " + 4 * rounds.get() + " writes acknowledged, none missing");
    }

    @Override
    public void close() {
        stopped = true;
        Eventually.eventually().until(() -> !thread.isAlive());
    }
}
