package io.slotwright.e2e.harness;

import static org.awaitility.Awaitility.await;

import java.time.Duration;
import org.awaitility.core.ConditionFactory;

/** Waiting on a condition. The limit is generous, since it only decides how soon a broken test ends. */
public final class Eventually {
    private Eventually() {}

    public static ConditionFactory eventually() {
        return await().pollInSameThread()
                .dontCatchUncaughtExceptions()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(20))
                .atMost(Duration.ofMinutes(2));
    }
}
