package io.slotwright.operator.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RunbookTest {
    @Test
    void itHasOneEntryForEachReasonInTheirOrder() throws IOException {
        List<String> entries =
                Files.readAllLines(Path.of(System.getProperty("slotwright.root"), "docs/runbook.md")).stream()
                        .filter(line -> line.startsWith("### "))
                        .map(line -> line.substring(4))
                        .toList();
        assertThat(entries)
                .isEqualTo(Stream.of(Reason.values()).map(Reason::name).toList());
    }
}
