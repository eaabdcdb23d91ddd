package io.slotwright.node.command.stream;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.type.stream.StreamId;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Stream ids as clients write them. */
final class StreamIds {
    private static final int MAX_TEXT_BYTES = 127;
    private static final long MAX_BEFORE_LAST_DIGIT = Long.divideUnsigned(-1, 10);

    private StreamIds() {}

    /** "ms" or "ms-sequence". */
    static StreamId parse(Slice word) {
        return orRefuse(parseOrNull(word, 0, 0));
    }

    static @Nullable StreamId parseOrNull(Slice word) {
        return parseOrNull(word, 0, 0);
    }

    /** Also "-" and "+", for the lowest and the highest id. */
    static StreamId parseBound(Slice word, long missingSequence) {
        return word.is("-")
                ? StreamId.MIN
                : word.is("+") ? StreamId.MAX : orRefuse(parseOrNull(word, 0, missingSequence));
    }

    /** The first id of a range. A leading "(" excludes the one that is named. */
    static StreamId parseStart(Slice word) {
        if (!isExclusive(word)) {
            return parseBound(word, 0);
        }
        StreamId id = orRefuse(parseOrNull(word, 1, 0));
        if (id.equals(StreamId.MAX)) {
            throw CommandException.error("invalid start ID for the interval");
        }
        return id.next();
    }

    static StreamId parseEnd(Slice word) {
        if (!isExclusive(word)) {
            return parseBound(word, -1);
        }
        StreamId id = orRefuse(parseOrNull(word, 1, -1));
        if (id.equals(StreamId.MIN)) {
            throw CommandException.error("invalid end ID for the interval");
        }
        return id.previous();
    }

    /** All the words from an index on, so that a bad one is refused before anything changes. */
    static List<StreamId> parseAll(Args args, int first) {
        return IntStream.range(first, args.count())
                .mapToObj(index -> parse(args.get(index)))
                .toList();
    }

    static void write(Reply reply, StreamId id) {
        byte[] text = new byte[StreamId.MAX_TEXT_BYTES];
        reply.bulk(text, 0, id.write(text));
    }

    private static boolean isExclusive(Slice word) {
        return word.length() > 1 && word.byteAt(0) == '(';
    }

    private static StreamId orRefuse(@Nullable StreamId id) {
        if (id == null) {
            throw CommandException.error("Invalid stream ID specified as stream command argument");
        }
        return id;
    }

    private static @Nullable StreamId parseOrNull(Slice word, int start, long missingSequence) {
        int length = word.length();
        if (length > MAX_TEXT_BYTES) {
            return null;
        }
        int dash = start;
        while (dash < length && word.byteAt(dash) != '-') {
            dash++;
        }
        OptionalLong ms = unsigned(word, start, dash);
        OptionalLong sequence = dash == length ? OptionalLong.of(missingSequence) : unsigned(word, dash + 1, length);
        return ms.isEmpty() || sequence.isEmpty() ? null : new StreamId(ms.getAsLong(), sequence.getAsLong());
    }

    private static OptionalLong unsigned(Slice word, int from, int to) {
        int start = from < to && word.byteAt(from) == '+' ? from + 1 : from;
        long value = 0;
        for (int at = start; at < to; at++) {
            int digit = word.byteAt(at) - '0';
            long next = value * 10 + digit;
            boolean overflows =
                    Long.compareUnsigned(value, MAX_BEFORE_LAST_DIGIT) > 0 || Long.compareUnsigned(next, value) < 0;
            if (digit < 0 || digit > 9 || overflows) {
                return OptionalLong.empty();
            }
            value = next;
        }
        return start == to ? OptionalLong.empty() : OptionalLong.of(value);
    }
}
