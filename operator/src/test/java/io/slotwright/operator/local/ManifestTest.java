package io.slotwright.operator.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.operator.api.InvalidSpecException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManifestTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            replicas: 0                    | spec.replicas must be from 1 to 500, not 0
            replicas: 2.5                  | spec.replicas cannot be 2.5
            replicas: null                 | spec.replicas is empty
            replicas: [3]                  | spec.replicas is empty, or of the wrong type
            replicas: 1, replicas: 2       | Duplicate field 'replicas'
            shards: 3                      | spec.shards is not a known field
            mode: Ring                     | spec.mode cannot be Ring; it is one of [Cluster, Sentinel, Standalone]
            mode: Standalone, replicas: 2  | spec.replicas must be 1
            persistence: {size: big}       | spec.persistence.size must match
            persistence: null              | spec.persistence is empty
            config: {timeout: -1}          | spec.config.timeout must be a whole number
            config: null                   | spec.config is empty
            users: [null]                  | spec.users[0] is empty
            replicas: {                    | not valid YAML
            """)
    void aBadSpecIsRefusedNamingTheField(String spec, String message) {
        assertThatThrownBy(() -> parse(spec))
                .isInstanceOf(InvalidSpecException.class)
                .hasMessageContaining(message);
    }

    @Test
    void aNameLeftEmptyIsRefused() {
        assertThatThrownBy(() -> Manifest.parse(
                        "{apiVersion: slotwright.io/v1, kind: RedisCluster, metadata: {name: }, spec: {}}"))
                .hasMessageContaining("metadata.name must");
    }

    @Test
    void theModeIsFixedWhileItRuns() {
        assertThatThrownBy(() -> parse("").checkChangeTo(parse("mode: Sentinel")))
                .hasMessage("spec.mode is fixed at creation");
    }

    @Test
    void onlyOptionsThatNeedARestartChangeTheRevision() {
        assertThat(parse("replicas: 5, config: {timeout: 9}").revision())
                .isEqualTo(parse("").revision());
        assertThat(parse("config: {maxmemory: 1gb}").revision())
                .isNotEqualTo(parse("").revision());
    }

    @Test
    void everyExampleIsAccepted() throws IOException {
        for (String example : List.of("cluster", "production", "sentinel", "standalone")) {
            Path file = Path.of(System.getProperty("slotwright.root"), "crds/examples", example + ".yaml");
            assertThat(Manifest.parse(Files.readString(file)).name()).isNotEmpty();
        }
    }

    private static Manifest parse(String spec) {
        return Manifest.parse(
                "apiVersion: slotwright.io/v1\nkind: RedisCluster\nmetadata: {name: c}\nspec: {" + spec + "}");
    }
}
