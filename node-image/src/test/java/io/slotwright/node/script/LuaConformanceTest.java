package io.slotwright.node.script;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs each line of the files under lua/ here and on Redis. */
class LuaConformanceTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @ValueSource(strings = {"language.lua", "libraries.lua", "redis.lua"})
    void answersAsRedisDoes(String file) throws IOException {
        List<String> scripts;
        try (InputStream input = getClass().getResourceAsStream("/lua/" + file)) {
            scripts = new String(input.readAllBytes(), ISO_8859_1)
                    .lines()
                    .filter(line -> !line.startsWith("--"))
                    .toList();
        }
        assertThat(scripts).isNotEmpty();
        List<String> differences = new ArrayList<>();
        try (TestServer server = TestServer.start(folder);
                RealRedis redis = RealRedis.start(folder);
                Wire theirs = redis.connect()) {
            Wire ours = server.connect();
            for (int protocol : file.equals("redis.lua") ? List.of(2, 3) : List.of(2)) {
                Stream.of(ours, theirs).forEach(wire -> wire.must("HELLO", protocol));
                for (String script : scripts) {
                    Object actual = ours.call("EVAL", script, 2, "k1", "k2", "a1", "2");
                    Object expected = theirs.call("EVAL", script, 2, "k1", "k2", "a1", "2");
                    if (!Objects.equals(actual, expected)) {
                        differences.add("\n" + script + "\n   ours: " + actual + "\n  Redis: " + expected);
                    }
                }
            }
        }
        assertThat(differences).isEmpty();
    }
}
