package io.slotwright.e2e.replication;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/** What four event loops do at once must reach followers and files in an order that gives the same result. */
class EventLoopsTest {
    private static final int WRITERS = 6;

    /** Reads two keys and writes a third, so that any other order of scripts ends differently. */
    private static final String SCRIPT = """
            local mixed = redis.sha1hex((redis.call('GET', KEYS[1]) or '') .. (redis.call('GET', KEYS[2]) or ''))
            redis.call('SET', KEYS[1], mixed)
            redis.call('SET', KEYS[2], math.random(1000))""";

    @TempDir
    Path folder;

    @Test
    void followersAndTheLogEndWithThePrimarysContents() {
        String[] flags = {
            "--event-loops", "4", "--appendonly", "yes", "--auto-aof-rewrite-min-size", "100kb", "--save", ""
        };
        try (ServerProcess primary = new ServerProcess(Kind.OURS, folder, flags).launch();
                ServerProcess follower = new ServerProcess(Kind.OURS, folder, flags).launch();
                ServerProcess chained = new ServerProcess(Kind.REDIS, folder, "--save", "").launch();
                ExecutorService threads = Executors.newCachedThreadPool()) {
            Stream.of(primary, follower, chained).forEach(ServerProcess::awaitServing);
            AtomicBoolean synced = new AtomicBoolean();
            List<CompletableFuture<Void>> writers = IntStream.range(0, WRITERS)
                    .mapToObj(seed -> CompletableFuture.runAsync(() -> write(primary, seed, synced), threads))
                    .toList();
            try {
                follow(follower, primary);
                follow(chained, follower);
            } finally {
                synced.set(true);
            }
            writers.forEach(CompletableFuture::join);

            Contents.assertCopied(primary, follower);
            Contents.assertCopied(primary, chained);
            Map<String, Object> contents = Contents.of(primary);
            primary.kill();
            assertThat(Contents.of(primary.start())).containsExactlyEntriesOf(contents);
        }
    }

    private static void follow(ServerProcess follower, ServerProcess primary) {
        try (Jedis client = follower.connect()) {
            client.replicaof("127.0.0.1", primary.port());
        }
        Eventually.eventually().until(() -> follower.info("master_link_status").equals("up"));
    }

    /** Goes on for a while after the followers have synced, so that both the snapshot and the stream are under load. */
    private static void write(ServerProcess primary, int seed, AtomicBoolean synced) {
        Workload workload = new Workload(seed);
        try (Jedis client = primary.connect()) {
            int left = 30;
            for (int round = 0; left > 0; round++) {
                workload.run(client, 100);
                client.eval(SCRIPT, 2, "mixed" + round % 5, "mixed" + (round + seed) % 7);
                left -= synced.get() ? 1 : 0;
            }
        }
    }
}
