package io.slotwright.node.compatibility;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Gatherers;

/** A reply with its exact RESP type: a null array is no null string, and a status no bulk string. */
record Frame(char type, String text, List<Frame> items) {
    static final Frame HIDDEN = new Frame('?', "", List.of());

    static Frame read(InputStream input) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = input.read(); next != '\n'; next = input.read()) {
            if (next < 0) {
                throw new EOFException("the server closed the connection");
            }
            line.append((char) next);
        }
        char type = line.charAt(0);
        String text = line.substring(1, line.length() - 1);
        if ("$=*~%>".indexOf(type) < 0) {
            return new Frame(type, text, List.of());
        }
        int size = Integer.parseInt(text);
        if (size < 0) {
            return new Frame('_', "" + type, List.of());
        }
        if (type == '$' || type == '=') {
            return new Frame(type, new String(input.readNBytes(size + 2), 0, size, ISO_8859_1), List.of());
        }
        List<Frame> items = new ArrayList<>();
        for (int i = 0; i < (type == '%' ? 2 * size : size); i++) {
            items.add(read(input));
        }
        return new Frame(type, "", items);
    }

    boolean isError() {
        return type == '-';
    }

    Frame item(int index) {
        return items.get(index);
    }

    Frame withText(String other) {
        return new Frame(type, other, items);
    }

    Frame withItems(List<Frame> others) {
        return new Frame(type, text, others);
    }

    Frame mapItems(UnaryOperator<Frame> change) {
        return withItems(items.stream().map(change).toList());
    }

    Frame withItem(int index, Frame item) {
        List<Frame> changed = new ArrayList<>(items);
        changed.set(index, item);
        return withItems(changed);
    }

    /** With its items sorted, in runs of so many. */
    Frame sorted(int run) {
        return withItems(items.stream()
                .gather(Gatherers.windowFixed(run))
                .sorted(Comparator.comparing(window -> window.getFirst().text()))
                .flatMap(List::stream)
                .toList());
    }

    /** The types and sizes alone. Errors stay whole. */
    Frame shape() {
        return isError() || type == '_' ? this : withText("").mapItems(Frame::shape);
    }

    /** The texts of a string or a flat collection. */
    List<String> texts() {
        return type == '$' ? List.of(text) : items.stream().map(Frame::text).toList();
    }

    @Override
    public String toString() {
        return type + text + (items.isEmpty() ? "" : items.toString());
    }
}
