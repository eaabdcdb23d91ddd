package io.slotwright.node.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.base.Words;
import io.slotwright.node.server.Server;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFileTest {
    @TempDir
    Path folder;

    @Test
    void debiansStockFileIsAcceptedAsWindowsSavesItToo() throws IOException {
        Path stock = RealRedis.program("redis-server").resolveSibling("../root/etc/redis/redis.conf");
        String text = Files.readString(Files.exists(stock) ? stock : Path.of("/etc/redis/redis.conf"))
                .replace("/var/lib/redis", folder.toString())
                .replace("/var/log/redis/redis-server.log", "\"\"");

        for (String variant : List.of(text, "\uFEFF" + text.replace("\n", "\r\n"))) {
            Config config = load(write("redis.conf", variant));
            assertThat(config.find("bind").text()).isEqualTo("127.0.0.1 -::1");
            assertThat(config.find("auto-aof-rewrite-min-size").text()).isEqualTo("67108864");
        }
    }

    @Test
    void everyOptionOfRedisIsAcceptedWithItsValue() throws IOException {
        List<Object> pairs;
        try (RealRedis redis = RealRedis.start(folder);
                Wire client = redis.connect()) {
            pairs = client.list("CONFIG", "GET", "*");
        }
        Set<Object> ofSeveralWords =
                Set.of("client-output-buffer-limit", "latency-tracking-info-percentiles", "oom-score-adj-values");
        String text = IntStream.range(0, pairs.size() / 2)
                .filter(at -> !pairs.get(2 * at + 1).equals(""))
                .mapToObj(at -> pairs.get(2 * at) + " "
                        + (ofSeveralWords.contains(pairs.get(2 * at))
                                ? pairs.get(2 * at + 1)
                                : Words.quote((String) pairs.get(2 * at + 1))))
                .collect(Collectors.joining("\n"));

        Config config = load(write("all.conf", text));

        assertThat(IntStream.range(0, pairs.size() / 2)
                        .mapToObj(at -> (String) pairs.get(2 * at))
                        .filter(name -> config.find(name) == null))
                .isEmpty();
    }

    @Test
    void quotesUnitsCaseOldNamesIncludesAndFlagsAreRead() throws IOException {
        Path included = write("more settings.conf", "maxclients 7\ntimeout 5\n");
        Path file = write("redis.conf", """
                  MaxMemory\t2GB
                SLAVE-READ-ONLY No
                masterauth "p\\x41ss \\"word\\""
                include '%s'
                """.formatted(included));

        Config config = load(file, "--timeout", "9");

        assertThat(Stream.of("maxmemory", "replica-read-only", "masterauth", "maxclients", "timeout")
                        .map(name -> config.find(name).text()))
                .containsExactly("2147483648", "no", "pAss \"word\"", "7", "9");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            maxmemroy 1gb | unknown option
            maxmemory lots | must be a memory value
            port 70000 | between 0 and 65535
            timeout 1 2 | takes one value
            masterauth "open | unbalanced quotes
            loadmodule search.so | cannot load Redis modules
            """)
    void aBadLineStopsTheStartWithItsNumberAndCause(String line, String cause) throws IOException {
        Path file = write("redis.conf", "# comment\n\n" + line + "\n");

        assertThatThrownBy(() -> load(file))
                .isInstanceOf(ConfigException.class)
                .hasMessageContainingAll("line 3", cause);
    }

    @Test
    void aFileThatIncludesItselfIsRefused() throws IOException {
        Path file = write("loop.conf", "include " + folder.resolve("loop.conf"));

        assertThatThrownBy(() -> load(file)).hasMessageContaining("include each other");
    }

    @Test
    void aRewriteKeepsCommentsAndNoValueCanAddALine() throws IOException {
        Path file = write("redis.conf", "# Sized for the shop.\nmaxmemory 1gb\ndir " + folder + "\nloglevel warning\n");
        String hostile = "x\"\nmaxclients 1\n";
        int port = Ports.next();
        try (Server server = new Server(
                Config.fromArguments(List.of(file.toString(), "--port", "" + port, "--bind", "127.0.0.1")), false)) {
            server.start();
            try (Wire client = new Wire(port)) {
                client.must("CONFIG", "SET", "maxmemory", "100mb", "masterauth", hostile);
                client.must("CONFIG", "REWRITE");
            }
        }

        Config reread = load(file);

        assertThat(Files.readString(file)).startsWith("# Sized for the shop.\nmaxmemory 104857600\n");
        assertThat(reread.find("masterauth").text()).isEqualTo(hostile);
        assertThat(reread.find("maxclients").text()).isEqualTo("10000");
    }

    private Path write(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text);
    }

    private static Config load(Path file, String... flags) {
        Config config = Config.fromArguments(
                Stream.concat(Stream.of(file.toString()), Stream.of(flags)).toList());
        return new Server(config, false).engine().config();
    }
}
