package io.slotwright.node.config;

import java.util.function.Function;

/** How an option's value is read from text and shown as text. */
public interface Format<T> {
    /** Throws a {@link CommandException} that says what is wrong. */
    T parse(String text);

    String show(T value);

    /** For options whose value may name only a part of the whole. */
    default T update(T current, String text) {
        return parse(text);
    }

    static <T> Format<T> of(Function<String, T> parser, Function<T, String> printer) {
        return new Format<>() {
            @Override
            public T parse(String text) {
                return parser.apply(text);
            }

            @Override
            public String show(T value) {
                return printer.apply(value);
            }
        };
    }
}
