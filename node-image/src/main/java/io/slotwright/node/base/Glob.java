package io.slotwright.node.base;

/** Redis's glob patterns: {@code * ? [a-z] [^a] \x}. Takes at most pattern length times text length steps. */
public final class Glob {
    private static final int NO_MATCH = -1;

    private Glob() {}

    public static boolean matches(Slice pattern, Slice text) {
        return matches(pattern, text, false);
    }

    public static boolean matchesIgnoringCase(String pattern, String text) {
        return matches(Slice.of(pattern), Slice.of(text), true);
    }

    private static boolean matches(Slice pattern, Slice text, boolean ignoreCase) {
        int at = 0;
        int read = 0;
        // Only the latest star is ever retried: it can absorb whatever an earlier one could.
        int afterStar = NO_MATCH;
        int absorbedUpTo = 0;
        while (read < text.length()) {
            if (at < pattern.length() && pattern.byteAt(at) == '*') {
                afterStar = ++at;
                absorbedUpTo = read;
                continue;
            }
            int next =
                    at < pattern.length() ? step(pattern, at, valueAt(text, read, ignoreCase), ignoreCase) : NO_MATCH;
            if (next != NO_MATCH) {
                at = next;
                read++;
            } else if (afterStar == NO_MATCH) {
                return false;
            } else {
                at = afterStar;
                read = ++absorbedUpTo;
            }
        }
        while (at < pattern.length() && pattern.byteAt(at) == '*') {
            at++;
        }
        return at == pattern.length();
    }

    /** Matches one byte against the element at {@code at}, and returns where the next element starts. */
    private static int step(Slice pattern, int at, int value, boolean ignoreCase) {
        byte first = pattern.byteAt(at);
        if (first == '?') {
            return at + 1;
        }
        if (first == '[') {
            return stepClass(pattern, at + 1, value, ignoreCase);
        }
        int literal = first == '\\' && at + 1 < pattern.length() ? at + 1 : at;
        return valueAt(pattern, literal, ignoreCase) == value ? literal + 1 : NO_MATCH;
    }

    private static int stepClass(Slice pattern, int from, int value, boolean ignoreCase) {
        int end = pattern.length();
        boolean negated = from < end && pattern.byteAt(from) == '^';
        boolean found = false;
        int at = negated ? from + 1 : from;
        for (; at < end && pattern.byteAt(at) != ']'; at++) {
            int low = valueAt(pattern, at, ignoreCase);
            int high = low;
            if (low == '\\' && at + 1 < end) {
                low = valueAt(pattern, ++at, ignoreCase);
                high = low;
            } else if (at + 2 < end && pattern.byteAt(at + 1) == '-') {
                at += 2;
                high = valueAt(pattern, at, ignoreCase);
            }
            found |= value >= Math.min(low, high) && value <= Math.max(low, high);
        }
        return found == negated ? NO_MATCH : Math.min(at + 1, end);
    }

    private static int valueAt(Slice bytes, int index, boolean ignoreCase) {
        int value = bytes.byteAt(index) & 0xFF;
        return ignoreCase ? Slice.lowerCase(value) : value;
    }
}
