package io.slotwright.operator.local;

import io.slotwright.operator.observe.MemberId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The members' folders, which stand in for volumes. Nothing else under the root is touched. */
record Folders(Path root, String cluster) {
    Path of(MemberId id) {
        return root.resolve(id.name(cluster));
    }

    /** The data nodes that an earlier run left here. */
    List<MemberId> existing() {
        Pattern name = Pattern.compile(Pattern.quote(cluster) + "-shard-(\\d{1,3})-(\\d)");
        try (Stream<Path> entries = Files.list(root)) {
            return entries.map(entry -> name.matcher(entry.getFileName().toString()))
                    .filter(Matcher::matches)
                    .map(found -> new MemberId(Integer.parseInt(found.group(1)), Integer.parseInt(found.group(2))))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whether a run with persistence left a snapshot or a log of writes for this member. */
    boolean holdsData(MemberId id) {
        return Files.exists(of(id).resolve("dump.rdb")) || Files.exists(of(id).resolve("appendonlydir"));
    }

    static void delete(Path folder) {
        if (!Files.exists(folder)) {
            return;
        }
        try (Stream<Path> tree = Files.walk(folder)) {
            for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
