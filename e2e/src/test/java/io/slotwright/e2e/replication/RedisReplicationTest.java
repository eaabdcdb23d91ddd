package io.slotwright.e2e.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.params.ClientKillParams;

/** Replication between our node and redis-server, each in either role. */
class RedisReplicationTest {
    @TempDir
    Path folder;

    private ServerProcess launch(Kind kind, String diskless) {
        return new ServerProcess(
                        kind,
                        folder,
                        "--save",
                        "",
                        "--repl-diskless-sync",
                        diskless,
                        "--repl-diskless-sync-delay",
                        "0",
                        "--repl-backlog-size",
                        "16mb")
                .launch();
    }

    @ParameterizedTest(name = "{0} leads, {1} follows, diskless {2}")
    @CsvSource({"REDIS, OURS, yes", "REDIS, OURS, no", "OURS, REDIS, yes"})
    void syncsFullyThenPartiallyThenChangesRoles(Kind leading, Kind following, String diskless) {
        try (ServerProcess primary = launch(leading, diskless);
                ServerProcess follower = launch(following, diskless);
                Jedis first = primary.awaitServing().connect();
                Jedis second = follower.awaitServing().connect()) {
            Workload workload = new Workload(1);
            workload.run(first, 2000);
            second.set("its own", "key");
            second.replicaof("127.0.0.1", primary.port());
            Contents.assertCopied(primary, follower);
            workload.run(first, 2000);
            Contents.assertCopied(primary, follower);

            first.clientKill(ClientKillParams.clientKillParams().type(redis.clients.jedis.args.ClientType.REPLICA));
            workload.run(first, 500);
            Contents.assertCopied(primary, follower);
            assertThat(primary.info("sync_full")).isEqualTo("1");
            assertThat(primary.info("sync_partial_ok")).isEqualTo("1");
            assertThat(first.waitReplicas(1, 0)).isOne();

            first.failover();
            Eventually.eventually().until(() -> follower.info("role").equals("master"));
            workload.run(second, 500);
            Contents.assertCopied(follower, primary);
            assertThat(follower.info("sync_full")).isEqualTo("0");
        }
    }

    @Test
    void redisCliFetchesASnapshotThatRedisLoads() {
        try (ServerProcess ours = ServerProcess.ours(folder);
                ServerProcess redis = new ServerProcess(Kind.REDIS, folder);
                Jedis client = ours.connect()) {
            new Workload(2).run(client, 1000);

            Programs.output(
                    Programs.redis("redis-cli"),
                    "-p",
                    ours.port(),
                    "--rdb",
                    redis.folder().resolve("dump.rdb"));

            assertThat(Contents.of(redis.start())).isNotEmpty().containsExactlyEntriesOf(Contents.of(ours));
        }
    }
}
