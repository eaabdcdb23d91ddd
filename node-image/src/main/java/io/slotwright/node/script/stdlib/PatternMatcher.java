package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Machine;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** Matches a Lua pattern by backtracking. Every attempt counts as a step, so a runaway match can be killed. */
final class PatternMatcher {
    private static final int MAX_CAPTURES = 32;
    private static final int MAX_DEPTH = 500;
    private static final int NO_MATCH = -1;
    private static final int OPEN = -1;
    private static final int POSITION = -2;

    private final LuaString subject;
    private final LuaString pattern;
    private final boolean anchored;
    /** Start and end of each capture. The end is OPEN until its bracket closes. */
    private final int[] bounds = new int[2 * MAX_CAPTURES];

    private @Nullable Machine machine;
    private int captureCount;
    private int start;
    private int end;
    private int nextFrom;

    PatternMatcher(LuaString subject, LuaString pattern, boolean anchorable) {
        this.subject = subject;
        this.pattern = pattern;
        this.anchored = anchorable && symbol(0) == '^';
    }

    boolean find(Machine running, int from) {
        machine = running;
        for (start = from; start <= (anchored ? from : subject.m_length); start++) {
            captureCount = 0;
            end = match(start, anchored ? 1 : 0, 0);
            if (end != NO_MATCH) {
                return true;
            }
        }
        return false;
    }

    /** Goes on after the last match, and past one character if that was empty. */
    boolean findNext(Machine running) {
        boolean found = nextFrom <= subject.m_length && find(running, nextFrom);
        nextFrom = found && !anchored ? Math.max(end, start + 1) : Integer.MAX_VALUE;
        return found;
    }

    int start() {
        return start;
    }

    int end() {
        return end;
    }

    LuaString matched() {
        return subject.substring(start, end);
    }

    boolean hasCaptures() {
        return captureCount > 0;
    }

    /** A pattern without captures captures the whole match. */
    LuaValue[] captures() {
        LuaValue[] captures = new LuaValue[Math.max(1, captureCount)];
        Arrays.setAll(captures, this::capture);
        return captures;
    }

    LuaValue capture(int index) {
        if (index >= captureCount) {
            if (index > 0) {
                throw error("invalid capture index");
            }
            return matched();
        }
        return switch (bounds[2 * index + 1]) {
            case OPEN -> throw error("unfinished capture");
            case POSITION -> LuaInteger.valueOf(bounds[2 * index] + 1);
            default -> subject.substring(bounds[2 * index], bounds[2 * index + 1]);
        };
    }

    /** Where the subject ends up when the pattern from {@code item} on matches at {@code position}. */
    private int match(int position, int item, int depth) {
        if (depth > MAX_DEPTH) {
            throw error("pattern too complex");
        }
        int s = position;
        int p = item;
        while (s != NO_MATCH && p < pattern.m_length) {
            Objects.requireNonNull(machine).step();
            int symbol = symbol(p);
            int escaped = symbol == '%' ? symbol(p + 1) : -1;
            if (symbol == '(' || symbol == ')') {
                return symbol == '(' ? open(s, p + 1, depth + 1) : close(s, p + 1, depth + 1);
            } else if (symbol == '$' && p + 1 == pattern.m_length) {
                return s == subject.m_length ? s : NO_MATCH;
            } else if (escaped == 'b') {
                s = balanced(s, p + 2);
                p += 4;
            } else if (escaped == 'f') {
                s = atFrontier(s, p + 2) ? s : NO_MATCH;
                p = itemEnd(p + 2);
            } else if (escaped >= '0' && escaped <= '9') {
                s = repeatCapture(s, escaped - '1');
                p += 2;
            } else {
                int after = itemEnd(p);
                int quantifier = symbol(after);
                if (quantifier == '*' || quantifier == '+' || quantifier == '?' || quantifier == '-') {
                    return quantified(s, p, after, depth + 1);
                }
                s = accepts(s, p, after) ? s + 1 : NO_MATCH;
                p = after;
            }
        }
        return s;
    }

    private int quantified(int position, int item, int after, int depth) {
        int quantifier = symbol(after);
        int reach = position;
        if (quantifier == '-') {
            int result = match(reach, after + 1, depth);
            while (result == NO_MATCH && accepts(reach, item, after)) {
                result = match(++reach, after + 1, depth);
            }
            return result;
        }
        while ((quantifier != '?' || reach == position) && accepts(reach, item, after)) {
            reach++;
        }
        for (; reach >= (quantifier == '+' ? position + 1 : position); reach--) {
            int result = match(reach, after + 1, depth);
            if (result != NO_MATCH) {
                return result;
            }
        }
        return NO_MATCH;
    }

    private int open(int position, int item, int depth) {
        if (captureCount == MAX_CAPTURES) {
            throw error("too many captures");
        }
        boolean empty = symbol(item) == ')';
        bounds[2 * captureCount] = position;
        bounds[2 * captureCount + 1] = empty ? POSITION : OPEN;
        captureCount++;
        int result = match(position, empty ? item + 1 : item, depth);
        captureCount -= result == NO_MATCH ? 1 : 0;
        return result;
    }

    private int close(int position, int item, int depth) {
        for (int slot = 2 * captureCount - 1; slot > 0; slot -= 2) {
            if (bounds[slot] == OPEN) {
                bounds[slot] = position;
                int result = match(position, item, depth);
                bounds[slot] = result == NO_MATCH ? OPEN : position;
                return result;
            }
        }
        throw error("invalid pattern capture");
    }

    private int repeatCapture(int position, int index) {
        if (index < 0 || index >= captureCount || bounds[2 * index + 1] == OPEN) {
            throw error("invalid capture index");
        }
        int length = bounds[2 * index + 1] - bounds[2 * index];
        boolean repeated = length >= 0
                && position + length <= subject.m_length
                && LuaString.equals(subject, bounds[2 * index], subject, position, length);
        return repeated ? position + length : NO_MATCH;
    }

    private int balanced(int position, int pair) {
        if (pair + 1 >= pattern.m_length) {
            throw error("unbalanced pattern");
        }
        if (character(position) != symbol(pair)) {
            return NO_MATCH;
        }
        int level = 1;
        for (int s = position + 1; s < subject.m_length; s++) {
            level += character(s) == symbol(pair + 1) ? -1 : character(s) == symbol(pair) ? 1 : 0;
            if (level == 0) {
                return s + 1;
            }
        }
        return NO_MATCH;
    }

    private boolean atFrontier(int position, int set) {
        if (symbol(set) != '[') {
            throw error("missing '[' after '%f' in pattern");
        }
        int after = itemEnd(set);
        return !inSet(Math.max(0, character(position - 1)), set, after)
                && inSet(Math.max(0, character(position)), set, after);
    }

    private int itemEnd(int item) {
        if (symbol(item) == '%') {
            if (item + 1 == pattern.m_length) {
                throw error("malformed pattern (ends with '%')");
            }
            return item + 2;
        }
        if (symbol(item) != '[') {
            return item + 1;
        }
        int first = symbol(item + 1) == '^' ? item + 2 : item + 1;
        for (int p = first; p < pattern.m_length; p += symbol(p) == '%' ? 2 : 1) {
            if (symbol(p) == ']' && p > first) {
                return p + 1;
            }
        }
        throw error("malformed pattern (missing ']')");
    }

    private boolean accepts(int position, int item, int after) {
        int c = character(position);
        return c >= 0
                && switch (symbol(item)) {
                    case '.' -> true;
                    case '%' -> inClass(c, symbol(item + 1));
                    case '[' -> inSet(c, item, after);
                    default -> c == symbol(item);
                };
    }

    private boolean inSet(int c, int set, int after) {
        boolean negated = symbol(set + 1) == '^';
        int p = negated ? set + 2 : set + 1;
        boolean member = false;
        while (!member && p < after - 1) {
            if (symbol(p) == '%') {
                member = inClass(c, symbol(p + 1));
                p += 2;
            } else if (symbol(p + 1) == '-' && p + 2 < after - 1) {
                member = c >= symbol(p) && c <= symbol(p + 2);
                p += 3;
            } else {
                member = c == symbol(p++);
            }
        }
        return member != negated;
    }

    private static boolean inClass(int c, int name) {
        boolean lower = c >= 'a' && c <= 'z';
        boolean upper = c >= 'A' && c <= 'Z';
        boolean digit = c >= '0' && c <= '9';
        boolean negated = name >= 'A' && name <= 'Z';
        return negated
                != switch (negated ? name + ('a' - 'A') : name) {
                    case 'a' -> lower || upper;
                    case 'c' -> c < ' ' || c == 127;
                    case 'd' -> digit;
                    case 'l' -> lower;
                    case 'p' -> c > ' ' && c < 127 && !lower && !upper && !digit;
                    case 's' -> c == ' ' || (c >= '\t' && c <= '\r');
                    case 'u' -> upper;
                    case 'w' -> lower || upper || digit;
                    case 'x' -> HexFormat.isHexDigit(c);
                    case 'z' -> c == 0;
                    default -> negated != (c == name);
                };
    }

    private int symbol(int index) {
        return index < pattern.m_length ? pattern.luaByte(index) : -1;
    }

    private int character(int index) {
        return index >= 0 && index < subject.m_length ? subject.luaByte(index) : -1;
    }

    private LuaFault error(String message) {
        return Objects.requireNonNull(machine).error(message);
    }
}
