package io.slotwright.node.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** What tools/fuzz runs. The property fuzz.target names the target. */
public final class JazzerEntry {
    private static Target target;

    private JazzerEntry() {}

    /** Writes each target's seeds into a folder of its name under the given one, and prints the names. */
    public static void main(String[] arguments) throws IOException {
        for (Target each : Target.values()) {
            Path corpus = Files.createDirectories(Path.of(arguments[0], each.label()));
            List<byte[]> seeds = each.seeds();
            for (int i = 0; i < seeds.size(); i++) {
                Files.write(corpus.resolve("seed-" + i), seeds.get(i));
            }
            System.out.println(each.label());
        }
    }

    public static void fuzzerInitialize() {
        target = Target.valueOf(System.getProperty("fuzz.target").toUpperCase(Locale.ROOT));
        // Instrumenting the classes is slow, and would count as the first input's hang.
        target.seeds().forEach(target::run);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        target.run(input);
    }
}
