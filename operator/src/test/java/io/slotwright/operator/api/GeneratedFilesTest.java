package io.slotwright.operator.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLGenerator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import io.slotwright.operator.settings.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds crds/, the chart's copy and the reference to the api package. {@code make crds} rewrites them through it. */
class GeneratedFilesTest {
    private static final Path ROOT = Path.of(System.getProperty("slotwright.root"));
    private static final Path GENERATED = ROOT.resolve("operator/target/crds");
    /** Columns that are not named here come first. */
    private static final List<String> COLUMNS = List.of("Shards", "Ready", "State", "Resharding", "Age");

    private static final ObjectMapper YAML = YAMLMapper.builder()
            .disable(YAMLGenerator.Feature.SPLIT_LINES)
            .disable(YAMLGenerator.Feature.WRITE_DOC_START_MARKER)
            .build();

    @Test
    void theCrdsAreThoseOfTheApiPackage() throws IOException {
        for (Path crd : generated()) {
            String name = crd.getFileName().toString().replace("-v1.yml", ".yaml");
            expect("crds/" + name, published(crd));
            expect("helm/slotwright/crds/" + name, published(crd));
        }
    }

    /** The generator sorts kubectl's columns by their paths, which puts the age first. */
    private static String published(Path generated) throws IOException {
        JsonNode crd = YAML.readTree(generated.toFile());
        if (crd.at("/spec/versions/0/additionalPrinterColumns") instanceof ArrayNode columns) {
            List<JsonNode> sorted = columns.valueStream()
                    .sorted(Comparator.comparingInt(
                            column -> COLUMNS.indexOf(column.path("name").asText())))
                    .toList();
            columns.removeAll().addAll(sorted);
        }
        return "# Generated from the operator's api package by `make crds`.\n" + YAML.writeValueAsString(crd);
    }

    @Test
    void theReferenceIsThatOfTheCrds() throws IOException {
        List<JsonNode> crds = new ArrayList<>();
        for (Path crd : generated()) {
            crds.add(YAML.readTree(crd.toFile()));
        }
        expect("docs/reference.md", Reference.page(crds, Option.ALL.values()));
    }

    @Test
    void theSchemaAndLocalModeHaveTheSameDefaults() throws IOException {
        JsonNode spec = YAML.readTree(
                        GENERATED.resolve("redisclusters.slotwright.io-v1.yml").toFile())
                .at("/spec/versions/0/schema/openAPIV3Schema/properties/spec");
        assertDefaults("spec", spec, YAML.valueToTree(new ClusterSpec()));
    }

    private static void assertDefaults(String path, JsonNode schema, JsonNode values) {
        values.forEachEntry((name, value) -> {
            JsonNode field = schema.path("properties").path(name);
            if (value.isValueNode()) {
                assertThat(field.path("default").asText()).as(path + "." + name).isEqualTo(value.asText());
            } else {
                assertDefaults(path + "." + name, field, value);
            }
        });
    }

    private static List<Path> generated() throws IOException {
        try (Stream<Path> files = Files.list(GENERATED)) {
            List<Path> crds = files.sorted().toList().reversed();
            assertThat(crds).isNotEmpty();
            return crds;
        }
    }

    private static void expect(String file, String content) throws IOException {
        if (Boolean.getBoolean("slotwright.regenerate")) {
            Files.createDirectories(ROOT.resolve(file).getParent());
            Files.writeString(ROOT.resolve(file), content);
        }
        assertThat(ROOT.resolve(file)).as("run make crds").hasContent(content);
    }
}
