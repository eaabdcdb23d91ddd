package io.slotwright.operator.storage;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.Predicate;

/** Files by path. A file appears whole or not at all, and is read and written in constant memory. */
public interface Storage extends AutoCloseable {
    /** Stores all that the stream holds. If reading it fails, no file appears. */
    void write(String path, InputStream content) throws IOException;

    /** Throws {@link NoSuchFileException} if there is no such file. */
    InputStream read(String path) throws IOException;

    /** Removes one file, if it is there. */
    void delete(String path) throws IOException;

    /** Removes the folder's files of such names, and what writers that died left unfinished of them. */
    void deleteFolder(String folder, Predicate<String> names) throws IOException;

    @Override
    void close();
}
