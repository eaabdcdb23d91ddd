package io.slotwright.e2e.persistence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;

/** A limit on the size of the server's files stands in for a full disk: a write is cut short, and the next one fails. */
class FullDiskTest {
    private static final String LARGE = "x".repeat(200_000);

    @TempDir
    Path folder;

    private static void limitFiles(ServerProcess server, String bytes) {
        Programs.output("prlimit", "--pid", server.pid(), "--fsize=" + bytes + ":");
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec"})
    void refusesWritesUntilThereIsRoom(String policy) {
        try (ServerProcess server =
                        ServerProcess.ours(folder, "--appendonly", "yes", "--appendfsync", policy, "--save", "");
                Jedis unlucky = server.connect();
                Jedis client = server.connect()) {
            client.set("before", "1");
            limitFiles(server, "100000");

            if (policy.equals("always")) {
                assertThatThrownBy(() -> unlucky.set("large", LARGE)).isInstanceOf(JedisConnectionException.class);
            } else {
                unlucky.set("large", LARGE);
            }
            assertThatThrownBy(() -> client.set("refused", "1")).hasMessageStartingWith("MISCONF");
            assertThat(client.get("before")).isEqualTo("1");

            limitFiles(server, "unlimited");
            Eventually.eventually()
                    .ignoreException(JedisDataException.class)
                    .until(() -> client.set("after", "1") != null);
            server.kill();
            try (Jedis restarted = server.start().connect()) {
                assertThat(restarted.mget("before", "large", "refused", "after"))
                        .containsExactly("1", LARGE, null, "1");
            }
        }
    }
}
