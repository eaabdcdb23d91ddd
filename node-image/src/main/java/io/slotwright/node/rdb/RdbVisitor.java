package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;
import java.io.IOException;
import java.util.List;

/** Receives the contents of an RDB in order. The checksum comes last, so what it has received may yet prove damaged. */
@FunctionalInterface
public interface RdbVisitor {
    void key(KeyRecord record) throws IOException;

    /** A key that is not wanted is still checked, but not handed over. */
    default boolean wants(int database, Slice key) {
        return true;
    }

    /** Whether small keys should wait in the reader, so that {@link #expect} can be told of several at once. */
    default boolean looksAhead() {
        return false;
    }

    /** These are handed over next, as one batch. */
    default void expect(List<KeyRecord> records) {}

    /** Follows each {@link #expect}, also if a key was refused. */
    default void endBatch() {}

    /** A field about the file, such as "repl-id". */
    default void aux(String name, String value) throws IOException {}

    /** The source of a function library. */
    default void library(Slice source) throws IOException {}
}
