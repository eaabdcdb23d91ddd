package io.slotwright.node.persistence;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.DurableFiles;
import io.slotwright.node.base.Log;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of the append-only log. The manifest decides which of them count, and is replaced in one step. */
final class AofFolder {
    private final Path folder;
    private final String prefix;
    private final Pattern partName;
    private @Nullable Manifest manifest;

    AofFolder(Path folder, String prefix) {
        this.folder = folder;
        this.prefix = prefix;
        partName = Pattern.compile("(temp-)?" + Pattern.quote(prefix) + "\\.\\d+\\.(base\\.rdb|base\\.aof|incr\\.aof)");
    }

    private Path manifestFile() {
        return folder.resolve(prefix + ".manifest");
    }

    private Path outdatedMarker() {
        return folder.resolve(prefix + ".outdated");
    }

    /** Whether the server went on changing its data after the log had ended. */
    boolean isOutdated() {
        return Files.exists(outdatedMarker());
    }

    /** Failing must not keep the server from going on, so it is logged. */
    void setOutdated(boolean outdated) {
        try {
            if (outdated && !isOutdated() && Files.exists(manifestFile())) {
                Files.createFile(outdatedMarker());
                DurableFiles.syncFolder(folder);
            } else if (!outdated) {
                Files.deleteIfExists(outdatedMarker());
            }
        } catch (IOException failure) {
            Log.warning("Cannot note whether the append-only file is current: " + RdbFiles.reasonOf(failure));
        }
    }

    Path pathOf(Manifest.Part part) {
        return folder.resolve(part.name());
    }

    /** Empty if there is none. */
    Manifest manifest() throws IOException {
        if (manifest == null) {
            manifest = Files.exists(manifestFile()) ? read() : Manifest.EMPTY;
        }
        return manifest;
    }

    private Manifest read() throws IOException {
        try {
            return Manifest.parse(Files.readString(manifestFile(), ISO_8859_1));
        } catch (IOException failure) {
            throw new IOException("cannot load " + manifestFile() + ": " + RdbFiles.reasonOf(failure), failure);
        }
    }

    Manifest.Part nextBase() throws IOException {
        return manifest().nextBase(prefix);
    }

    Manifest.Part nextIncrement() throws IOException {
        return manifest().nextIncrement(prefix);
    }

    /** Makes the folder. Parts without a manifest may be somebody's only copy, so they are moved out of the way. */
    void prepare(boolean firstUse) throws IOException {
        if (!Files.isDirectory(folder)) {
            Files.createDirectory(folder);
            DurableFiles.syncFolder(requireNonNull(folder.getParent()));
        }
        if (firstUse && manifest().parts().isEmpty()) {
            for (Path stray : unlisted()) {
                Path aside = stray.resolveSibling(stray.getFileName() + ".unlisted-" + System.currentTimeMillis());
                Files.move(stray, aside);
                Log.warning("No manifest lists " + stray + "; it is not loaded, and is kept as " + aside);
            }
        }
    }

    FileChannel create(Manifest.Part part) throws IOException {
        Files.deleteIfExists(pathOf(part));
        return FileChannel.open(pathOf(part), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    }

    void commit(Manifest next) throws IOException {
        // Whether a failed attempt took effect is known only to the disk.
        manifest = null;
        DurableFiles.replace(manifestFile(), next.format().getBytes(ISO_8859_1));
        manifest = next;
    }

    /** Failing only wastes room, so it is logged. */
    void deleteUnlisted() {
        try {
            for (Path file : unlisted()) {
                Files.delete(file);
            }
        } catch (IOException failure) {
            Log.warning("Cannot delete an old part of the append-only file: " + RdbFiles.reasonOf(failure));
        }
    }

    private List<Path> unlisted() throws IOException {
        List<Path> listed = manifest().parts().stream().map(this::pathOf).toList();
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file ->
                            partName.matcher(file.getFileName().toString()).matches() && !listed.contains(file))
                    .toList();
        }
    }
}
