package io.slotwright.node.command.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TransferTest {
    @TempDir
    Path folder;

    private TestServer source;
    private TestServer target;
    private Wire from;
    private Wire to;

    @BeforeEach
    void start() {
        source = TestServer.start(folder);
        target = TestServer.start(folder);
        from = source.connect();
        to = target.connect();
    }

    @AfterEach
    void stop() {
        source.close();
        target.close();
    }

    private Object migrate(int port, Object... rest) {
        return from.call(Stream.concat(Stream.of("MIGRATE", "127.0.0.1", port, "", 0, 120_000), Stream.of(rest))
                .toArray());
    }

    @Test
    void restoresWhatWasDumped() {
        from.must("SET", "key", "value".repeat(100));
        String payload = from.text("DUMP", "key");

        assertThat(from.call("DUMP", "missing")).isNull();
        assertThat(from.error("RESTORE", "key", 0, payload)).startsWith("BUSYKEY");
        assertThat(from.error("RESTORE", "new", -1, payload)).isEqualTo("ERR Invalid TTL value, must be >= 0");
        assertThat(from.error("RESTORE", "new", 0, "x" + payload)).contains("checksum are wrong");
        assertThat(from.error("RESTORE", "new", 0, payload, "IDLETIME", 1, "FREQ", 1))
                .isEqualTo("ERR syntax error");
        from.must("RESTORE", "new", 4_000_000_000_000L, payload, "ABSTTL");
        assertThat(from.text("GET", "new")).isEqualTo("value".repeat(100));
        assertThat(from.number("PEXPIRETIME", "new")).isEqualTo(4_000_000_000_000L);
        from.must("RESTORE", "new", 1, payload, "ABSTTL", "REPLACE");
        assertThat(from.number("EXISTS", "new")).isZero();
    }

    @Test
    void movesManyKeysWithTheirExpiry() {
        List<Object> words = new ArrayList<>(List.of("KEYS", "missing"));
        for (int i = 0; i < 2500; i++) {
            from.send("SET", "key" + i, "value" + i, "EX", 100_000);
            words.add("key" + i);
        }
        IntStream.range(0, 2500).forEach(i -> from.read());

        assertThat(migrate(target.port(), words.toArray())).isEqualTo("OK");

        assertThat(from.number("DBSIZE")).isZero();
        assertThat(to.number("DBSIZE")).isEqualTo(2500);
        assertThat(to.text("GET", "key2499")).isEqualTo("value2499");
        assertThat(to.number("TTL", "key0")).isBetween(90_000L, 100_000L);
        assertThat(migrate(target.port(), words.toArray())).isEqualTo("NOKEY");
    }

    @Test
    void keepsEveryKeyThatTheTargetDidNotConfirm() {
        from.must("MSET", "taken", "ours", "free", "ours");
        to.must("SET", "taken", "theirs");

        assertThat(migrate(Ports.next(), "KEYS", "free")).asString().contains("IOERR");
        assertThat(migrate(target.port(), "KEYS", "taken", "free")).asString().contains("BUSYKEY");

        assertThat(from.list("KEYS", "*")).containsExactly("taken");
        assertThat(migrate(target.port(), "COPY", "REPLACE", "KEYS", "taken")).isEqualTo("OK");
        assertThat(to.list("MGET", "taken", "free")).containsExactly("ours", "ours");
        assertThat(from.text("GET", "taken")).isEqualTo("ours");
    }

    @Test
    void logsInAndOutlivesAConnectionThatTheTargetClosed() {
        to.must("CONFIG", "SET", "requirepass", "KEYS");
        from.must("MSET", "a", 1, "b", 2, "c", 3);

        assertThat(migrate(target.port(), "AUTH", "KEYS", "KEYS", "a")).isEqualTo("OK");
        to.must("CLIENT", "KILL", "TYPE", "normal");
        assertThat(migrate(target.port(), "AUTH", "KEYS", "KEYS", "b")).isEqualTo("OK");
        assertThat(migrate(target.port(), "KEYS", "c")).asString().contains("NOAUTH");

        assertThat(from.list("KEYS", "*")).containsExactly("c");
    }

    @Test
    void givesUpOnATargetThatNeverReads() throws IOException {
        from.must("SETRANGE", "large", 16 << 20, "x");
        try (ServerSocket deaf = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThat(from.error("MIGRATE", "127.0.0.1", deaf.getLocalPort(), "large", 0, 50))
                    .startsWith("IOERR");
        }
        assertThat(from.number("EXISTS", "large")).isOne();
    }

    @Test
    void movesKeysToRedisAndBack() {
        try (RealRedis redis = RealRedis.start(folder);
                Wire real = redis.connect()) {
            from.must("SET", "key", "abc".repeat(50));
            assertThat(migrate(redis.port(), "KEYS", "key")).isEqualTo("OK");
            real.must("MIGRATE", "127.0.0.1", target.port(), "key", 3, 120_000);
        }
        to.must("SELECT", 3);
        assertThat(to.text("GET", "key")).isEqualTo("abc".repeat(50));
    }
}
