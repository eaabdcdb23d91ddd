package io.slotwright.e2e.cluster;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static io.slotwright.e2e.harness.ServerProcess.Kind.OURS;
import static io.slotwright.e2e.harness.ServerProcess.Kind.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import io.slotwright.e2e.harness.StockClients;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisDataException;

/** Three primaries, of which the first has a follower. The key "b" is in its slots. */
class FailoverTest {
    private Members members;
    private List<ServerProcess> nodes;
    private ServerProcess primary;
    private ServerProcess follower;

    @BeforeEach
    void prepare(@TempDir Path folder) {
        members = new Members(folder);
    }

    @AfterEach
    void stop() {
        members.close();
    }

    private void form(Kind primaries, Kind ofFollower) {
        nodes = members.start(primaries, primaries, primaries, ofFollower);
        primary = nodes.getFirst();
        follower = nodes.getLast();
        Members.create(nodes.subList(0, 3));
        Members.ask(primary, jedis -> jedis.set("b", "kept"));
        Members.follow(follower, primary, nodes.subList(0, 3));
    }

    @ParameterizedTest
    @CsvSource({"REDIS, OURS", "OURS, REDIS"})
    void aFollowerIsElectedByPrimariesOfTheOtherKind(Kind voters, Kind candidate) {
        form(voters, candidate);
        primary.kill();
        Members.setNodeTimeout(nodes.subList(1, 4), 1000);

        awaitWrite(follower);
        eventually()
                .ignoreExceptionsInstanceOf(JedisDataException.class)
                .until(() -> "kept".equals(Members.ask(follower, jedis -> jedis.get("b"))));
        Members.setNodeTimeout(nodes.subList(1, 4), 600_000);
        primary.start();
        Members.awaitFollowing(primary, follower, nodes);
    }

    private static void awaitWrite(ServerProcess node) {
        try (Jedis jedis = node.connect()) {
            eventually()
                    .pollInterval(Duration.ofMillis(5))
                    .ignoreExceptionsInstanceOf(JedisDataException.class)
                    .until(() -> jedis.incr("{b}count") > 0);
        }
    }

    @Test
    void sigtermHandsOverAndAnEmptyRestartStepsAsideWithNoWriteLost() {
        form(OURS, OURS);
        try (CheckedWriter writer = new CheckedWriter(Members.client(nodes.get(1)))) {
            assertThat(primary.terminate()).isZero();
            String served = Members.ask(follower, jedis -> jedis.get("b"));
            assertThat(served).isEqualTo("kept");
            writer.assertNothingLost();
        }
        primary.start();
        Members.awaitFollowing(primary, follower, nodes);
        long keys = Members.ask(follower, Jedis::dbSize);

        follower.kill();
        follower.start();

        Members.awaitFollowing(follower, primary, nodes);
        assertThat(Members.ask(primary, Jedis::dbSize)).isEqualTo(keys);
        assertThat(Members.ask(follower, Jedis::dbSize)).isEqualTo(keys);
    }

    @Test
    @Tag("full")
    void anEmptyPrimaryStepsAsideForARedisFollowerToo() {
        form(OURS, REDIS);
        Members.ask(primary, jedis -> jedis.set("{b}more", "kept") + jedis.waitReplicas(1, 0));
        Members.setNodeTimeout(nodes, 15_000);
        primary.kill();
        primary.start();

        Members.awaitFollowing(primary, follower, nodes);
        assertThat(Members.ask(primary, Jedis::dbSize)).isEqualTo(2);
    }

    @Test
    @Tag("full")
    void stockClientsSeeNoErrorThroughPlannedHandovers() {
        form(OURS, OURS);
        HostAndPort seed = new HostAndPort("127.0.0.1", nodes.get(1).port());
        try (CheckedWriter jedis = new CheckedWriter(Members.client(nodes.get(1)));
                CheckedWriter lettuce = new CheckedWriter(StockClients.lettuceCluster(seed, null))) {
            for (int round = 0; round < 6; round++) {
                assertThat(primary.terminate()).isZero();
                ServerProcess returned = primary.start();
                primary = follower;
                follower = returned;
                Members.awaitFollowing(follower, primary, nodes);
            }
            jedis.assertFlawless();
            lettuce.assertFlawless();
        }
    }
}
