package io.slotwright.node.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import io.slotwright.node.store.Entry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Dumps of every RDB version, from the folder shared/rdb beside the checkout. Skipped where that is absent. */
class SampleFilesTest {
    private static final Path FOLDER = findFolder();

    private static Path findFolder() {
        Path here = Path.of("").toAbsolutePath();
        return (here.endsWith("node-image") ? here.getParent() : here).resolveSibling("shared/rdb");
    }

    static List<String> samples() throws IOException {
        if (!Files.isDirectory(FOLDER)) {
            return List.of("absent.rdb");
        }
        try (Stream<Path> files = Files.list(FOLDER)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.endsWith(".rdb"))
                    .sorted()
                    .toList();
        }
    }

    @BeforeEach
    void needsTheSamples() {
        assumeTrue(Files.isDirectory(FOLDER), FOLDER + " is absent");
    }

    /** The JSON marks each byte that is no UTF-8, where Java may mark several as one. */
    private static String lossy(String text) {
        return text.replaceAll("\uFFFD+", "\uFFFD");
    }

    @ParameterizedTest
    @MethodSource("samples")
    void readsWhatTheSampleHolds(String name) throws IOException {
        Map<String, Object> read =
                Contents.ofRdb(Files.readAllBytes(FOLDER.resolve(name)), bytes -> lossy(Words.decode(bytes.text())));

        Path json = FOLDER.resolve(name.replace(".rdb", ".json"));
        if (Files.exists(json)) {
            assertThat(read).isEqualTo(expected(new ObjectMapper().readTree(json.toFile())));
        } else {
            assertThat(read).isNotEmpty();
        }
    }

    @ParameterizedTest
    @MethodSource("samples")
    void everyValueSurvivesOurOwnEncoding(String name) throws IOException {
        byte[] rdb = Files.readAllBytes(FOLDER.resolve(name));
        RdbReader.read(new RdbInput(new ByteArrayInputStream(rdb)), record -> {
            ByteSink sink = new ByteSink(0);
            Dumps.write(record.value(), true, sink);
            assertThat(Contents.of(Dumps.read(Slice.of(sink.toBytes())), Slice::text))
                    .isEqualTo(Contents.of(record.value(), Slice::text));
        });
    }

    @ParameterizedTest
    @MethodSource("samples")
    void aDamagedCopyIsReadOrRefusedAndNothingElse(String name) throws IOException {
        byte[] rdb = Files.readAllBytes(FOLDER.resolve(name));
        Random random = new Random(name.hashCode());
        for (int round = 0; round < (rdb.length < 6000 ? 300 : 10); round++) {
            byte[] damaged = rdb.clone();
            damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
            try {
                RdbReader.read(
                        new RdbInput(damaged, 0, damaged.length), record -> Contents.of(record.value(), Slice::text));
            } catch (RdbException refused) {
                assertThat(refused).hasMessageContaining("at offset");
            }
        }
    }

    private static Map<String, Object> expected(JsonNode objects) {
        Map<String, Object> keys = new TreeMap<>();
        for (JsonNode object : objects) {
            if (!Set.of("aux", "functions").contains(object.get("type").asText())) {
                long expiry = object.has("expiration")
                        ? OffsetDateTime.parse(object.get("expiration").asText())
                                .toInstant()
                                .toEpochMilli()
                        : Entry.NEVER;
                keys.put(object.get("db") + ":" + text(object.get("key")), List.of(expiry, value(object)));
            }
        }
        return keys;
    }

    private static String text(JsonNode node) {
        return lossy(node.asText());
    }

    private static Object value(JsonNode object) {
        List<String> elements = new ArrayList<>();
        Map<String, Object> pairs = new TreeMap<>();
        switch (object.get("type").asText()) {
            case "string" -> elements.add(text(object.get("value")));
            case "list" -> object.get("values").forEach(element -> elements.add(text(element)));
            case "set" -> object.get("members").forEach(member -> pairs.put(text(member), true));
            case "zset" ->
                object.get("entries")
                        .forEach(entry -> pairs.put(
                                text(entry.get("member")), entry.get("score").asDouble()));
            case "hash" ->
                object.get("hash").properties().forEach(field -> {
                    long expiry = object.path("expire").path(field.getKey()).asLong();
                    pairs.put(
                            lossy(field.getKey()), List.of(text(field.getValue()), expiry == 0 ? Entry.NEVER : expiry));
                });
            default -> addStream(object, pairs);
        }
        return elements.isEmpty() ? pairs : elements;
    }

    private static void addStream(JsonNode stream, Map<String, Object> into) {
        for (JsonNode node : stream.path("entries")) {
            for (JsonNode message : node.path("msgs")) {
                Map<String, String> fields = new TreeMap<>();
                message.get("fields").properties().forEach(field -> fields.put(field.getKey(), text(field.getValue())));
                if (!message.get("deleted").asBoolean()) {
                    into.put(text(message.get("id")), fields);
                }
            }
        }
        into.put("last", text(stream.get("lastId")));
        for (JsonNode group : stream.path("groups")) {
            String name = text(group.get("name"));
            into.put("group " + name, text(group.get("lastId")));
            for (JsonNode entry : group.path("pending")) {
                into.put(
                        "pending " + name + " " + text(entry.get("id")),
                        List.of(
                                entry.get("deliveryTime").asLong(),
                                entry.get("deliveryCount").asLong()));
            }
            for (JsonNode consumer : group.path("consumers")) {
                into.put(
                        "consumer " + name + " " + text(consumer.get("name")),
                        List.of(
                                consumer.get("seenTime").asLong(),
                                consumer.get("activeTime").asLong(),
                                consumer.path("pending").size()));
            }
        }
    }
}
