package io.slotwright.e2e.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/** The operator shares no code with the server, so this holds its table of options to the real thing. */
class OptionTableTest {
    private static final Path TABLE =
            Programs.ROOT.resolve("operator/src/main/resources/io/slotwright/operator/settings/options.txt");

    @Test
    void theServerHasEveryOptionWithThatDefaultAndTakesTheLiveOnesAtTheirLimits(@TempDir Path folder)
            throws IOException {
        List<String> faults = new ArrayList<>();
        try (ServerProcess server = ServerProcess.ours(folder, "--cluster-enabled", "yes");
                Jedis jedis = server.connect()) {
            Map<String, String> actual = jedis.configGet("*");
            for (String line : Files.readAllLines(TABLE)) {
                if (!line.startsWith("#")) {
                    String[] cells = line.split(" ?\\| ?", -1);
                    String value = actual.get(cells[0]);
                    if (value == null
                            || (cells[1].equals("live")
                                    && !value.replace("slave", "replica").equals(cells[3]))) {
                        faults.add(cells[0] + " is " + value);
                    } else if (cells[1].equals("live")) {
                        Stream.of(cells[2].split(" "))
                                .skip(1)
                                .forEach(limit -> trySetting(jedis, cells[0], limit, faults));
                        jedis.configSet(cells[0], value);
                    }
                }
            }
        }
        assertThat(faults).isEmpty();
    }

    private static void trySetting(Jedis jedis, String name, String value, List<String> faults) {
        try {
            jedis.configSet(name, value);
        } catch (redis.clients.jedis.exceptions.JedisDataException refusal) {
            faults.add(refusal.getMessage());
        }
    }
}
