package io.slotwright.operator.storage;

import static java.util.Objects.requireNonNull;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.function.Predicate;

/** Files under a folder, such as a mounted volume. */
public final class FolderStorage implements Storage {
    private final Path root;

    public FolderStorage(Path root) {
        this.root = root.toAbsolutePath().normalize();
    }

    @Override
    public void write(String path, InputStream content) throws IOException {
        Path file = resolve(path);
        Path folder = Files.createDirectories(requireNonNull(file.getParent()));
        Path partial = folder.resolve(file.getFileName() + ".partial");
        try {
            try (FileOutputStream out = new FileOutputStream(partial.toFile())) {
                content.transferTo(out);
                out.getFD().sync();
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
        // The folders may be new too, and a name lasts only once its folder is synced.
        for (Path each = folder; each != null && each.startsWith(root); each = each.getParent()) {
            try (FileChannel entries = FileChannel.open(each)) {
                entries.force(true);
            }
        }
    }

    @Override
    public InputStream read(String path) throws IOException {
        return Files.newInputStream(resolve(path));
    }

    @Override
    public void delete(String path) throws IOException {
        Files.deleteIfExists(resolve(path));
    }

    @Override
    public void deleteFolder(String folder, Predicate<String> names) throws IOException {
        Path path = resolve(folder);
        if (Files.notExists(path)) {
            return;
        }
        boolean emptied = true;
        try (DirectoryStream<Path> files = Files.newDirectoryStream(path)) {
            for (Path file : files) {
                if (names.test(String.valueOf(file.getFileName()))) {
                    Files.delete(file);
                } else {
                    emptied = false;
                }
            }
        }
        if (emptied) {
            Files.delete(path);
        }
    }

    private Path resolve(String path) throws IOException {
        Path file = root.resolve(path).normalize();
        if (!file.startsWith(root) || file.equals(root)) {
            throw new IOException(path + " is not inside the storage");
        }
        return file;
    }

    @Override
    public void close() {}
}
