package io.slotwright.e2e.clients;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.cluster.Members;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.args.ClientPauseMode;
import redis.clients.jedis.args.ClusterFailoverOption;
import redis.clients.jedis.exceptions.JedisDataException;
import redis.clients.jedis.util.JedisClusterCRC16;

/** Six client libraries work at once while their slots move, every primary hands over, and one is killed. */
@Tag("full")
class StockClientsTest {
    /** -Dclients.server=REDIS runs the same against redis-server, to tell a client's fault from ours. */
    private static final Kind KIND = Kind.valueOf(System.getProperty("clients.server", "OURS"));

    private static final int ROUNDS_PER_PHASE = 20;

    @TempDir
    Path folder;

    private final List<Job> jobs = new ArrayList<>();
    private Members members;

    @AfterEach
    void stop() {
        jobs.forEach(Job::close);
        members.close();
    }

    @Test
    void doTheirJobsThroughAReshardAndAFailover() throws IOException {
        members = new Members(folder);
        Path libraries = ProgramJob.libraries();
        List<ServerProcess> nodes = members.start(KIND, KIND, KIND, KIND, KIND, KIND);
        List<ServerProcess> primaries = nodes.subList(0, 3);
        Members.create(primaries);
        for (int shard = 0; shard < 3; shard++) {
            Members.follow(nodes.get(3 + shard), primaries.get(shard), nodes.subList(0, 3 + shard));
        }
        Members.awaitOk(nodes);

        int port = nodes.getFirst().port();
        jobs.add(new ProgramJob("python3", "redis_py_job.py", libraries, folder, port));
        jobs.add(new ProgramJob("node", "ioredis_job.js", libraries, folder, port));
        jobs.add(new ProgramJob("node", "bullmq_job.js", libraries, folder, port));
        jobs.add(JavaJobs.jedis(port));
        jobs.add(JavaJobs.lettuce(port));
        jobs.add(JavaJobs.redisson(port));
        awaitProgress();

        reshardTheBusiestSlot(primaries);
        awaitProgress();

        for (int shard = 0; shard < 3; shard++) {
            ServerProcess heir = nodes.get(3 + shard);
            promote(heir, Jedis::clusterFailover);
            Members.awaitFollowing(primaries.get(shard), heir, nodes);
            awaitProgress();
        }

        crash(nodes.get(4), nodes.get(1), nodes);
        awaitProgress();

        jobs.forEach(Job::stop);
        for (Job job : jobs) {
            job.check();
            System.out.println(job + ": " + job.rounds() + " rounds");
        }
    }

    /** redis-cli moves a node's lowest slots, so it is asked for just enough to reach that of the queue and the lock. */
    private static void reshardTheBusiestSlot(List<ServerProcess> primaries) {
        int slot = JedisClusterCRC16.getSlot("{orders}");
        ServerProcess source = primaries.get(0);
        ServerProcess target = primaries.get(1);
        Members.manage(
                "reshard",
                source.address(),
                "--cluster-from",
                Members.id(source),
                "--cluster-to",
                Members.id(target),
                "--cluster-slots",
                slot + 1);
        assertThat(Members.<Long>ask(target, jedis -> jedis.clusterCountKeysInSlot(slot)))
                .isPositive();
        assertThat(Members.<Long>ask(source, jedis -> jedis.clusterCountKeysInSlot(slot)))
                .isZero();
    }

    /** A request lapses after five seconds, which a stall can outlast, so it is made again. */
    private static void promote(ServerProcess heir, Function<Jedis, String> request) {
        AtomicLong askedMs = new AtomicLong();
        eventually()
                .pollInterval(Duration.ofMillis(200))
                .ignoreException(JedisDataException.class)
                .until(() -> {
                    boolean leads = heir.info("role").equals("master");
                    if (!leads && System.currentTimeMillis() - askedMs.get() > 6000) {
                        askedMs.set(System.currentTimeMillis());
                        Members.ask(heir, request);
                    }
                    return leads;
                });
    }

    /** A crash may lose the writes that the follower lacks. There are none here, so that the jobs' checks stay exact. */
    private static void crash(ServerProcess primary, ServerProcess heir, List<ServerProcess> nodes) {
        Members.ask(primary, jedis -> jedis.clientPause(600_000, ClientPauseMode.WRITE));
        eventually().until(() -> primary.info("master_repl_offset").equals(heir.info("master_repl_offset")));
        primary.kill();
        promote(heir, jedis -> jedis.clusterFailover(ClusterFailoverOption.FORCE));
        primary.start();
        Members.awaitFollowing(primary, heir, nodes);
    }

    private void awaitProgress() {
        List<Long> before = jobs.stream().map(Job::rounds).toList();
        for (int i = 0; i < jobs.size(); i++) {
            long wanted = before.get(i) + ROUNDS_PER_PHASE;
            Job job = jobs.get(i);
            eventually()
                    .alias(job + " makes progress")
                    .pollInterval(Duration.ofMillis(200))
                    .until(() -> job.rounds() >= wanted);
        }
    }
}
