package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;
import java.io.IOException;

/** Receives the contents of an RDB in order. The checksum comes last, so what it has received may yet prove damaged. */
@FunctionalInterface
public interface RdbVisitor {
    void key(KeyRecord record) throws IOException;

    /** A key that is not wanted is still checked, but not handed over. */
    default boolean wants(int database, Slice key) {
        return true;
    }

    /** A field about the file, such as "repl-id". */
    default void aux(String name, String value) throws IOException {}

    /** The source of a function library. */
    default void library(Slice source) throws IOException {}
}
