package io.slotwright.e2e.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/**
 * Writes new keys through a stock client until it is stopped, and remembers which were acknowledged. No key is written
 * twice, so a later write cannot hide the loss of an earlier one.
 */
public final class CheckedWriter implements AutoCloseable {
    /** The little that the writer needs of a client. */
    public record Client(String name, BiConsumer<String, String> set, UnaryOperator<String> get, Runnable close) {}

    /** Leaves the machine's cores to the servers. */
    private static final Duration PACE = Duration.ofMillis(5);

    private static final int MAX_ERRORS_KEPT = 20;

    private final Client client;
    private final String prefix;
    private final Thread thread;
    private final List<Integer> acknowledged = Collections.synchronizedList(new ArrayList<>());
    private final List<String> errors = new CopyOnWriteArrayList<>();
    private volatile boolean stopped;

    /** Between two acknowledgements, once the client has warmed up. */
    private volatile Duration longestPause = Duration.ZERO;

    public CheckedWriter(Client client) {
        this.client = client;
        prefix = client.name() + ":" + UUID.randomUUID().toString().substring(0, 8) + ":";
        thread = Thread.ofPlatform().daemon().name(client.name()).start(this::write);
        awaitProgress();
    }

    private void write() {
        long lastSuccess = 0;
        for (int i = 0; !stopped; i++) {
            try {
                client.set().accept(prefix + i, value(i));
                acknowledged.add(i);
                long now = System.nanoTime();
                if (acknowledged.size() > 100 && now - lastSuccess > longestPause.toNanos()) {
                    longestPause = Duration.ofNanos(now - lastSuccess);
                }
                lastSuccess = now;
                int earlier = acknowledged.get(ThreadLocalRandom.current().nextInt(acknowledged.size()));
                if (!value(earlier).equals(client.get().apply(prefix + earlier))) {
                    note(prefix + earlier + " was acknowledged, and then not found");
                }
            } catch (RuntimeException e) {
                note(e + (e.getCause() == null ? "" : ", caused by " + e.getCause()));
            }
            LockSupport.parkNanos(PACE.toNanos());
        }
    }

    private void note(String error) {
        if (errors.size() < MAX_ERRORS_KEPT) {
            errors.add(Instant.now() + " " + error);
        }
    }

    private String value(int i) {
        return Integer.toHexString((prefix + i).hashCode());
    }

    /** Waits for enough further writes to have reached every shard. */
    public void awaitProgress() {
        int before = acknowledged.size();
        Eventually.eventually()
                .untilAsserted(() -> assertThat(acknowledged.size())
                        .as(() -> "writes acknowledged to " + client.name() + ", whose errors are " + errors)
                        .isGreaterThan(before + 100));
    }

    /** Stops, and asserts that every acknowledged write is there and that no command failed. */
    public void assertFlawless() {
        assertNothingLost();
        assertThat(errors).as("errors of %s", client.name()).isEmpty();
    }

    /** Stops, and asserts that every acknowledged write is there. Commands may have failed. */
    public void assertNothingLost() {
        assertThat(lost())
                .as("acknowledged writes of %s that are gone", client.name())
                .isEmpty();
    }

    /** Stops, and asserts that no more is gone than the few writes that a crash may catch unreplicated. */
    public void assertOnlyATailLost() {
        assertThat(lost())
                .as("acknowledged writes of %s that are gone", client.name())
                .hasSizeLessThan(20);
    }

    private List<Integer> lost() {
        awaitProgress();
        stop();
        List<Integer> lost = acknowledged.stream()
                .filter(i -> !value(i).equals(client.get().apply(prefix + i)))
                .toList();
        System.out.printf(
                "%s: %d writes acknowledged, %d lost, %d errors, longest pause %d ms%n",
                client.name(), acknowledged.size(), lost.size(), errors.size(), longestPause.toMillis());
        errors.stream().limit(1).forEach(error -> System.out.println("  the first: " + error));
        return lost;
    }

    private void stop() {
        stopped = true;
        Eventually.eventually().atMost(Duration.ofMinutes(5)).until(() -> !thread.isAlive());
    }

    @Override
    public void close() {
        stopped = true;
        thread.interrupt();
        client.close().run();
    }
}
