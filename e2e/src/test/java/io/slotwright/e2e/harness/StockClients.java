package io.slotwright.e2e.harness;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.api.sync.RedisCommands;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.sync.RedisAdvancedClusterCommands;
import io.slotwright.e2e.harness.CheckedWriter.Client;
import java.time.Duration;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.JedisCluster;
import redis.clients.jedis.JedisSentinelPool;
import redis.clients.jedis.UnifiedJedis;

/** Jedis and Lettuce, set up as their manuals advise. A null password means none. */
public final class StockClients {
    /** No stall of a busy machine lasts this long. */
    public static final Duration PATIENT = Duration.ofSeconds(60);

    /** For a test whose servers vanish without closing their connections. */
    public static final Duration IMPATIENT = Duration.ofSeconds(3);

    /** Lettuce logs a stack trace for each node that it misses. The field keeps the setting from being collected. */
    private static final Logger LETTUCE_LOG = Logger.getLogger("io.lettuce");

    static {
        LETTUCE_LOG.setLevel(Level.SEVERE);
    }

    private StockClients() {}

    public static DefaultJedisClientConfig.Builder config(String password, Duration timeout) {
        return DefaultJedisClientConfig.builder()
                .password(password)
                .connectionTimeoutMillis((int) Math.min(timeout.toMillis(), 5000))
                .socketTimeoutMillis((int) timeout.toMillis());
    }

    @SuppressWarnings("deprecation") // It is the class that applications use.
    public static Client jedisCluster(HostAndPort seed, JedisClientConfig config) {
        UnifiedJedis jedis = new JedisCluster(Set.of(seed), config, 30, Duration.ofSeconds(100));
        return new Client("JedisCluster", jedis::set, jedis::get, jedis::close);
    }

    public static Client lettuceCluster(HostAndPort seed, String password) {
        return lettuceCluster(seed, password, PATIENT);
    }

    public static Client lettuceCluster(HostAndPort seed, String password, Duration connectTimeout) {
        RedisClusterClient client = RedisClusterClient.create(
                uri(RedisURI.Builder.redis(seed.getHost(), seed.getPort()), password, PATIENT));
        client.setOptions(ClusterClientOptions.builder()
                .maxRedirects(30)
                .socketOptions(
                        SocketOptions.builder().connectTimeout(connectTimeout).build())
                .topologyRefreshOptions(ClusterTopologyRefreshOptions.builder()
                        .enablePeriodicRefresh(Duration.ofSeconds(2))
                        .build())
                .build());
        RedisAdvancedClusterCommands<String, String> commands = client.connect().sync();
        return new Client("Lettuce", commands::set, commands::get, client::shutdown);
    }

    /** Knows one address, and connects to it again after any error. */
    public static Client plain(HostAndPort address, JedisClientConfig config) {
        UnifiedJedis jedis = redis.clients.jedis.RedisClient.builder()
                .hostAndPort(address)
                .clientConfig(config)
                .build();
        return new Client("Jedis", jedis::set, jedis::get, jedis::close);
    }

    @SuppressWarnings("deprecation") // It is the class that applications use.
    public static Client jedisSentinel(String name, Set<HostAndPort> sentinels, JedisClientConfig config) {
        JedisSentinelPool pool = new JedisSentinelPool(name, sentinels, config, config);
        return new Client(
                "JedisSentinelPool",
                (key, value) -> {
                    try (Jedis jedis = pool.getResource()) {
                        jedis.set(key, value);
                    }
                },
                key -> {
                    try (Jedis jedis = pool.getResource()) {
                        return jedis.get(key);
                    }
                },
                pool::close);
    }

    public static Client lettuceSentinel(String name, HostAndPort sentinel, String password) {
        RedisURI judge = uri(RedisURI.Builder.redis(sentinel.getHost(), sentinel.getPort()), password, IMPATIENT);
        RedisClient client = RedisClient.create(
                uri(RedisURI.builder().withSentinel(judge).withSentinelMasterId(name), password, IMPATIENT));
        client.setOptions(ClientOptions.builder()
                .socketOptions(SocketOptions.builder().connectTimeout(IMPATIENT).build())
                .build());
        RedisCommands<String, String> commands = client.connect().sync();
        return new Client("Lettuce", commands::set, commands::get, client::shutdown);
    }

    private static RedisURI uri(RedisURI.Builder builder, String password, Duration timeout) {
        return (password == null ? builder : builder.withPassword(password.toCharArray()))
                .withTimeout(timeout)
                .build();
    }
}
