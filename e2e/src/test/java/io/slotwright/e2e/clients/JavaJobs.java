package io.slotwright.e2e.clients;

import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.RedisURI;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.SetArgs;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.sync.RedisAdvancedClusterCommands;
import io.slotwright.e2e.harness.StockClients;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.redisson.Redisson;
import org.redisson.api.RLock;
import org.redisson.api.RedissonClient;
import org.redisson.config.Config;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.JedisCluster;

/** What applications usually do with each Java client. Counters show a command that was lost, or that ran twice. */
final class JavaJobs {
    private static final String REMEMBER = "redis.call('set', KEYS[1], ARGV[1]) return redis.call('incr', KEYS[2])";

    private JavaJobs() {}

    @SuppressWarnings("deprecation") // It is the class that applications use.
    static Job jedis(int port) {
        JedisCluster jedis = new JedisCluster(
                Set.of(new HostAndPort("127.0.0.1", port)),
                StockClients.config(null, StockClients.PATIENT).build(),
                30,
                Duration.ofSeconds(100));
        return new ThreadJob(
                "Jedis",
                round -> {
                    ThreadJob.retried(() -> jedis.hset("jedis:user:" + round, Map.of("number", "" + round)));
                    ThreadJob.retried(() -> jedis.rpush("jedis:events", "" + round));
                    ThreadJob.retried(
                            () -> jedis.eval(REMEMBER, 2, "{orders}:jedis:last", "{orders}:jedis:count", "" + round));
                },
                rounds -> {
                    List<String> numbers = IntStream.range(0, rounds)
                            .mapToObj(Integer::toString)
                            .toList();
                    assertThat(numbers)
                            .allSatisfy(number -> assertThat(jedis.hget("jedis:user:" + number, "number"))
                                    .isEqualTo(number));
                    assertThat(jedis.lrange("jedis:events", 0, -1)).isEqualTo(numbers);
                    assertThat(jedis.get("{orders}:jedis:count")).isEqualTo("" + rounds);
                },
                jedis::close);
    }

    /** Lettuce holds a command for a dead node until that returns, so its timeout must outlast a restart. */
    static Job lettuce(int port) {
        RedisClusterClient client = RedisClusterClient.create(RedisURI.Builder.redis("127.0.0.1", port)
                .withTimeout(Duration.ofMinutes(5))
                .build());
        client.setOptions(ClusterClientOptions.builder()
                .maxRedirects(30)
                .topologyRefreshOptions(ClusterTopologyRefreshOptions.builder()
                        .enablePeriodicRefresh(Duration.ofSeconds(2))
                        .build())
                .build());
        RedisAdvancedClusterCommands<String, String> lettuce = client.connect().sync();
        return new ThreadJob(
                "Lettuce",
                round -> {
                    ThreadJob.retried(() -> lettuce.set("lettuce:page:" + round, "" + round, SetArgs.Builder.ex(3600)));
                    ThreadJob.retried(() -> lettuce.xadd("lettuce:events", "number", "" + round));
                    ThreadJob.retried(() -> lettuce.eval(
                            REMEMBER,
                            ScriptOutputType.INTEGER,
                            new String[] {"{orders}:lettuce:last", "{orders}:lettuce:count"},
                            "" + round));
                },
                rounds -> {
                    String[] pages = IntStream.range(0, rounds)
                            .mapToObj(round -> "lettuce:page:" + round)
                            .toArray(String[]::new);
                    assertThat(lettuce.mget(pages))
                            .allMatch(page -> page.getKey().equals("lettuce:page:" + page.getValue()));
                    assertThat(lettuce.xlen("lettuce:events")).isEqualTo(rounds);
                    assertThat(lettuce.get("{orders}:lettuce:count")).isEqualTo("" + rounds);
                },
                client::shutdown);
    }

    /** Two threads compete for one lock in each round, and count under it without any atomic command. */
    static Job redisson(int port) {
        Config config = new Config().setNettyThreads(2).setThreads(2).setLockWatchdogTimeout(120_000);
        config.useClusterServers()
                .addNodeAddress("redis://127.0.0.1:" + port)
                .setScanInterval(1000)
                .setTimeout((int) StockClients.PATIENT.toMillis())
                .setRetryAttempts(60)
                .setMasterConnectionMinimumIdleSize(2)
                .setSlaveConnectionMinimumIdleSize(1)
                .setReadMode(org.redisson.config.ReadMode.MASTER);
        RedissonClient redisson = Redisson.create(config);
        Runnable countUnderLock = () -> {
            RLock lock = redisson.getLock("{orders}:lock");
            lock.lock();
            try {
                redisson.getAtomicLong("redisson:count")
                        .set(redisson.getAtomicLong("redisson:count").get() + 1);
            } finally {
                lock.unlock();
            }
        };
        return new ThreadJob(
                "Redisson",
                round -> {
                    CompletableFuture<Void> rival =
                            CompletableFuture.runAsync(countUnderLock, Thread::startVirtualThread);
                    countUnderLock.run();
                    rival.join();
                },
                rounds -> assertThat(redisson.getAtomicLong("redisson:count").get())
                        .isEqualTo(2L * rounds),
                redisson::shutdown);
    }
}
