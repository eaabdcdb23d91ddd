package io.slotwright.e2e.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A running {@code slotwright import}. */
final class Importer implements AutoCloseable {
    private final Process process;
    private final Path log;

    Importer(Path folder, String source, String nodes, String... flags) throws IOException {
        log = folder.resolve("import.log");
        List<String> command =
                new ArrayList<>(List.of(Programs.ours("slotwright"), "import", "--source", source, "--nodes", nodes));
        command.addAll(List.of(flags));
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    String log() throws IOException {
        return Files.readString(log);
    }

    /** Waits until its latest word holds this text. */
    void awaitSaying(String text) {
        Eventually.eventually()
                .untilAsserted(() -> assertThat(log().strip().replaceFirst("(?s).*\n", ""))
                        .as(log())
                        .contains(text));
    }

    void awaitSuccess() throws IOException {
        Eventually.eventually()
                .untilAsserted(() -> assertThat(process.isAlive()).as(log()).isFalse());
        assertThat(process.exitValue()).as(log()).isZero();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
