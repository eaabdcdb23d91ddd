package io.slotwright.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The main job: apply a RedisCluster, then scale it while stock clients write. */
class ReshardingTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void threeToFiveToThreeShardsLosesNoWriteEvenIfTheOperatorIsKilledInMidMove() {
        // No node fails here, so no stall of the machine should look like it.
        Cache cache = sandbox.seeded("replicas: 3, config: {cluster-node-timeout: 60000}");
        cache.awaitHealed();
        assertThat(sandbox.kubectl.run("get", "rdc"))
                .containsPattern("SHARDS +READY +STATE +RESHARDING")
                .containsPattern("cache +3 ");
        List<CheckedWriter> writers = List.of(cache.jedisWriter(), cache.lettuceWriter());

        cache.scale(5).awaitReady();
        assertThat(cache.pods()).hasSize(10);
        assertThat(cache.info(cache.primary(4), "cmdstat_restore-slots")).contains("rejected_calls=0");
        cache.awaitHealed();
        writers.forEach(CheckedWriter::awaitProgress);

        Pod source = cache.primary(4);
        Moves.hold(cache, source);
        cache.patch("replicas: 3");
        Moves.awaitHalfMoved(cache, source);
        Operator.kill();
        writers.forEach(CheckedWriter::awaitProgress);
        assertThat(cache.myself(source)).contains("->-");
        Moves.release(cache, source);

        cache.awaitReady().awaitHealed();
        assertThat(cache.pods()).hasSize(6).allMatch(pod -> pod.restarts() == 0);
        writers.forEach(CheckedWriter::assertFlawless);
        cache.assertSeeded();
    }
}
