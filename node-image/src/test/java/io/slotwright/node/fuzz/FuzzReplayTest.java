package io.slotwright.node.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The quick part of fuzzing: what Jazzer has found before, the seeds, and the same mutations of them on every run. */
class FuzzReplayTest {
    private static final byte[] EDGES = {0, 1, 0x3F, 0x40, 0x7F, -128, -127, -61, -1, '\r', '\n', '"', '-', '9', ' '};

    @ParameterizedTest
    @EnumSource
    void survives(Target target) throws IOException {
        List<byte[]> seeds = target.seeds();
        List<byte[]> inputs = new ArrayList<>(seeds);
        Path findings =
                Path.of(System.getProperty("slotwright.root"), "node-image/src/test/resources/fuzz", target.label());
        if (Files.isDirectory(findings)) {
            try (Stream<Path> files = Files.list(findings)) {
                for (Path file : files.toList()) {
                    inputs.add(Files.readAllBytes(file));
                }
            }
        }
        Random random = new Random(1);
        for (int i = target == Target.CONFIG ? 100 : 2000; i > 0; i--) {
            inputs.add(mutate(seeds.get(random.nextInt(seeds.size())), random));
        }
        assertThat(inputs).allSatisfy(target::run);
    }

    private static byte[] mutate(byte[] seed, Random random) {
        byte[] input = Arrays.copyOf(seed, random.nextInt(8) == 0 ? 1 + random.nextInt(seed.length) : seed.length);
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            input[random.nextInt(input.length)] =
                    random.nextBoolean() ? EDGES[random.nextInt(EDGES.length)] : (byte) random.nextInt();
        }
        return input;
    }
}
