package io.slotwright.operator.transfer;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.storage.Storage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** What a backup consists of. It is written last, so a folder without one holds no backup. */
record BackupManifest(int version, String mode, List<Part> shards) {
    /**
     * One shard's file.
     *
     * @param slots ranges as in CLUSTER NODES
     * @param time when its snapshot was taken
     */
    record Part(String file, String slots, String time, long bytes, String sha256) {}

    static final String FILE = "manifest.json";
    static final int VERSION = 1;

    private static final int MAX_BYTES = 8 << 20;

    long bytes() {
        return shards.stream().mapToLong(Part::bytes).sum();
    }

    void write(Storage storage, String folder) throws IOException {
        byte[] json = Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsBytes(this);
        storage.write(folder + "/" + FILE, new ByteArrayInputStream(json));
    }

    static BackupManifest read(Storage storage, String folder) throws IOException {
        try (InputStream in = storage.read(folder + "/" + FILE)) {
            JsonNode tree = Json.MAPPER.readTree(in.readNBytes(MAX_BYTES));
            if (tree.path("version").asInt() != VERSION) {
                throw new IOException("it is no manifest of version " + VERSION);
            }
            BackupManifest manifest = Json.MAPPER
                    .reader()
                    .with(DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES)
                    .treeToValue(tree, BackupManifest.class);
            manifest.check();
            return manifest;
        } catch (JacksonException e) {
            throw new IOException("it is damaged: " + e.getOriginalMessage(), e);
        }
    }

    private void check() throws IOException {
        Slots covered = Slots.NONE;
        for (Part part : shards) {
            if (part == null
                    || !part.file().matches("\\w[\\w.-]*")
                    || !covered.within(slotsOf(part)).isEmpty()) {
                throw new IOException("it is damaged: a shard has a bad file name, or the slots of another");
            }
            covered = covered.plus(slotsOf(part));
        }
        if (!covered.equals(Slots.ALL)) {
            throw new IOException("it is damaged: no file has the slots " + Slots.ALL.minus(covered));
        }
    }

    static Slots slotsOf(Part part) throws IOException {
        BitSet slots = new BitSet();
        for (String range : part.slots().split(" ", -1)) {
            int[] ends = range.matches("\\d{1,5}(-\\d{1,5})?")
                    ? Stream.of(range.split("-")).mapToInt(Integer::parseInt).toArray()
                    : new int[] {Slots.COUNT};
            int last = ends[ends.length - 1];
            if (ends[0] > last || last >= Slots.COUNT) {
                throw new IOException("it is damaged: " + part.file() + " has bad slots");
            }
            slots.set(ends[0], last + 1);
        }
        return Slots.of(slots);
    }
}
