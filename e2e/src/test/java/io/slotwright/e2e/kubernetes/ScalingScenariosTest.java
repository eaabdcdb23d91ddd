package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;

/** Scaling that is interrupted, and specs that get a reconcile stuck. {@link ReshardingTest} kills the operator. */
@Tag("full")
class ScalingScenariosTest {
    private static final String BAD_IMAGE = "image: localhost/no-such-image:1";

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Faults faults = new Faults(sandbox);

    @Test
    void scenario11ScaleInAfterAFailoverBreaksNothing() {
        Cache cache = sandbox.seeded("replicas: 3, config: {cluster-node-timeout: 30000}");
        CheckedWriter writer = cache.jedisWriter();
        cache.scale(8).awaitReady();
        Pod heir = cache.follower(6);

        cache.ask(heir, Jedis::clusterFailover);
        patiently()
                .pollInterval(Duration.ofMillis(20))
                .until(() -> cache.info(heir, "role").equals("master"));

        cache.scale(5).awaitHealed().assertSeeded();
        writer.assertFlawless();
    }

    @Test
    void scenario12AHalfMovedSlotOutlivesItsSource() {
        interruptAMove(1);
    }

    @Test
    void scenario12AHalfMovedSlotOutlivesItsTarget() {
        interruptAMove(0);
    }

    private void interruptAMove(int shardToKill) {
        Cache cache = sandbox.seeded("replicas: 2");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        Pod source = cache.primary(1);
        Pod victim = cache.primary(shardToKill);
        Moves.hold(cache, source);
        cache.scale(1);
        Moves.awaitHalfMoved(cache, source);
        // Enough for some new keys to have gone to the target.
        IntStream.range(0, 5).forEach(_ -> writer.awaitProgress());

        faults.destroy(victim);
        if (!victim.name().equals(source.name())) {
            Moves.release(cache, source);
        }

        cache.awaitHealed().assertSeeded();
        writer.assertOnlyATailLost();
    }

    @Test
    void scenario13UndoingAScaleInDoesNotWedge() {
        Cache cache = sandbox.seeded("replicas: 4, followersPerShard: 0");
        CheckedWriter writer = cache.jedisWriter();
        Pod source = cache.primary(3);

        Moves.hold(cache, source);
        cache.scale(3);
        Moves.awaitHalfMoved(cache, source);
        cache.scale(4);
        Moves.release(cache, source);
        cache.awaitHealed();

        cache.scale(3);
        patiently().until(() -> cache.events().contains("shard 3 is drained"));
        cache.scale(4).awaitHealed().assertSeeded();
        writer.assertFlawless();
    }

    @Test
    void scenario14ACorrectedSpecRecoversFromABadImage() {
        Cache cache = sandbox.seeded("replicas: 3");
        CheckedWriter writer = cache.jedisWriter();
        List<String> before = cache.incarnations();

        assertThat(cache.patch(BAD_IMAGE).awaitCondition("Degraded", "PodStuck"))
                .contains("no-such-image");
        cache.patch("image: null").awaitHealed().assertSeeded();

        assertThat(cache.incarnations()).filteredOn(before::contains).hasSize(5);
        writer.assertFlawless();
    }

    @Test
    void scenario15ASickShardIsRepairedBeforeTheRollResumes() {
        Cache cache = sandbox.seeded("replicas: 3");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        List<String> before = cache.incarnations();
        Pod victim = cache.primary(2);

        cache.patch("restartedAt: now").awaitCondition("Progressing", "Restarting");
        faults.destroy(victim);

        cache.awaitHealed().assertSeeded();
        assertThat(cache.incarnations()).doesNotContainAnyElementsOf(before);
        writer.assertOnlyATailLost();
    }

    @Test
    void scenario15ALostShardIsReportedAndTheRollResumes() {
        Cache cache = sandbox.seeded("replicas: 2, recovery: Wait");
        List<String> before = cache.incarnations();
        Pod[] victims = {cache.primary(1), cache.follower(1)};
        long doomed = cache.ask(victims[0], Jedis::dbSize);

        cache.patch("restartedAt: now").awaitCondition("Progressing", "Restarting");
        faults.destroy(victims);

        assertThat(cache.awaitCondition("Degraded", "ShardLost")).contains("spec.recovery is Wait");
        assertThat(cache.condition("Available").path("status").asText()).isEqualTo("False");
        cache.patch("recovery: ServeEmpty").awaitHealed();
        assertThat(cache.status().at("/lastDataLoss/message").asText()).contains("8192 slots");
        assertThat(cache.seededKeysLeft()).isEqualTo(Cache.SEEDED_KEYS - doomed);
        assertThat(cache.incarnations()).doesNotContainAnyElementsOf(before);
    }
}
