package io.slotwright.node.command.key;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Glob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.ValueType;
import org.jspecify.annotations.Nullable;

/** The cursor and options of SCAN, and of the scans of one collection. */
public record ScanRequest(
        long cursor,
        int count,
        @Nullable Slice pattern,
        @Nullable Slice type) {
    private static final int DEFAULT_COUNT = 10;

    static ScanRequest ofKeys(Args args) {
        return parse(args, 1, true);
    }

    /** For "XSCAN key cursor …". */
    public static ScanRequest ofCollection(Args args) {
        return parse(args, 2, false);
    }

    public static long parseCursor(Slice text) {
        try {
            String digits = text.text(32);
            return digits.isEmpty()
                    ? 0
                    : digits.startsWith("-") ? Long.parseLong(digits) : Long.parseUnsignedLong(digits);
        } catch (NumberFormatException e) {
            throw CommandException.error("invalid cursor");
        }
    }

    private static ScanRequest parse(Args args, int cursorIndex, boolean takesType) {
        long cursor = parseCursor(args.get(cursorIndex));
        long count = DEFAULT_COUNT;
        Slice pattern = null;
        Slice type = null;
        for (int at = cursorIndex + 1; at < args.count(); at += 2) {
            switch (at + 1 < args.count() ? args.keyword(at) : "") {
                case "COUNT" -> count = args.longAt(at + 1);
                case "MATCH" -> pattern = args.get(at + 1);
                case "TYPE" -> type = args.get(at + 1);
                default -> throw CommandException.syntax();
            }
            if (count < 1 || (type != null && !takesType)) {
                throw CommandException.syntax();
            }
        }
        return new ScanRequest(cursor, (int) Math.min(count, Integer.MAX_VALUE), pattern, type);
    }

    public boolean matches(Slice name) {
        return pattern == null || Glob.matches(pattern, name);
    }

    boolean wants(ValueType found) {
        return type == null || type.is(found.label());
    }
}
