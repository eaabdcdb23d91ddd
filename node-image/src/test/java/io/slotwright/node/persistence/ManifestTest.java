package io.slotwright.node.persistence;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManifestTest {
    @Test
    void readsRedisFormAndWritesItBack() throws IOException {
        Manifest manifest = Manifest.parse("""
                # a comment
                file "my log.2.base.rdb" seq 2 type b
                file old.1.base.rdb seq 1 type h
                file a.3.incr.aof seq 3 type i startoffset 17
                """);

        assertThat(manifest.with(manifest.nextIncrement("a")).format()).isEqualTo("""
                file "my log.2.base.rdb" seq 2 type b
                file a.3.incr.aof seq 3 type i
                file a.4.incr.aof seq 4 type i
                """);
        assertThat(manifest.nextBase("a").name()).isEqualTo("a.3.base.rdb");
    }

    @ParameterizedTest
    @CsvSource({
        "'', empty",
        "file a seq 1 type i, cut short",
        "file a seq 1 type i||, line 2",
        "file ../a seq 1 type i|, path",
        "file a seq 1 type b|file b seq 2 type b|, second base",
        "file a seq 2 type i|file b seq 2 type i|, does not rise",
        "file a seq x type i|, seq NUMBER",
        "file a seq 1 type q|, type",
        "file a seq 1 type h|, no file"
    })
    void refusesDamage(String lines, String cause) {
        assertThatThrownBy(() -> Manifest.parse(lines.replace('|', '\n'))).hasMessageContaining(cause);
    }
}
