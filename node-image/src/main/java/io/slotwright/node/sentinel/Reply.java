package io.slotwright.node.sentinel;

import java.util.List;
import java.util.Map;

/** A RESP value: what a server answered, or what this sentinel answers. */
public sealed interface Reply {
    Reply OK = new Status("OK");

    record Status(String text) implements Reply {}

    record Failure(String text) implements Reply {}

    record Count(long value) implements Reply {}

    record Text(String text) implements Reply {}

    record Items(List<Reply> items) implements Reply {}

    /** A map of texts, in order. */
    record Fields(Map<String, String> fields) implements Reply {}

    /** A missing array or text. */
    record Nil(boolean array) implements Reply {}

    static Reply texts(List<String> texts) {
        return new Items(texts.stream().<Reply>map(Text::new).toList());
    }
}
