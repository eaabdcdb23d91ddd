package io.slotwright.node.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Slice;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Where a command's answer goes. Handlers speak RESP3; a RESP2 client gets the older form of each type. Strings are
 * written one byte for each character.
 */
public interface Reply {
    /** 2 or 3, for the few replies whose shape differs. */
    int protocol();

    /** Line breaks become spaces. */
    void simple(String text);

    /** The text starts with its code. Line breaks become spaces. */
    void error(String codeAndText);

    void integer(long value);

    void bulk(byte[] array, int offset, int length);

    void nil();

    /** The null that RESP2 writes as an array. */
    void nilArray();

    void array(int size);

    void map(int pairs);

    void set(int size);

    void push(int size);

    void decimal(double value);

    void bool(boolean value);

    void bigNumber(String digits);

    /** The format is three letters, such as "txt". */
    void verbatim(String format, String text);

    /** Starts a collection whose size is known only after its elements. Close the innermost first. */
    int begin();

    void endArray(int mark, int size);

    void endMap(int mark, int pairs);

    void endSet(int mark, int size);

    default void ok() {
        simple("OK");
    }

    default void integer(boolean value) {
        integer(value ? 1 : 0);
    }

    default void bulk(Slice value) {
        bulk(value.array(), value.offset(), value.length());
    }

    default void bulk(byte[] value) {
        bulk(value, 0, value.length);
    }

    default void bulk(Blob value) {
        bulk(value.bytes());
    }

    default void bulk(String value) {
        bulk(value.getBytes(ISO_8859_1));
    }

    default void bulk(long value) {
        bulk(Long.toString(value));
    }

    default void bulkOrNil(@Nullable String value) {
        if (value == null) {
            nil();
        } else {
            bulk(value);
        }
    }

    default void bulks(Collection<String> values) {
        array(values.size());
        values.forEach(this::bulk);
    }

    /** Writes a map's key and its value. */
    default void field(String name, String value) {
        bulk(name);
        bulk(value);
    }

    default void field(String name, long value) {
        bulk(name);
        integer(value);
    }
}
