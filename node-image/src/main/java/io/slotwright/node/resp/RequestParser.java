package io.slotwright.node.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one connection's bytes into commands. It allocates nothing for what a header merely claims, and remembers how
 * far it has checked an unfinished request, so that one arriving in many pieces still takes linear time.
 */
public final class RequestParser {
    public static final int INCOMPLETE = -1;
    public static final int MAX_LINE_BYTES = 64 * 1024;

    private static final int UNAUTHENTICATED_MAX_WORDS = 10;
    private static final int UNAUTHENTICATED_MAX_WORD_BYTES = 4 * 1024;

    private long maxWordBytes = 512L * 1024 * 1024;
    private boolean authenticated = true;
    /** Of an unfinished request: the bytes that are known to be sound, and the words that follow them. */
    private int checkedBytes;

    private int missingWords;
    /** The value of the header line that was read last. */
    private long number;

    public void setLimits(long newMaxWordBytes, boolean isAuthenticated) {
        maxWordBytes = newMaxWordBytes;
        authenticated = isAuthenticated;
    }

    /** Forgets an unfinished request, for a caller that goes back to an earlier one. */
    public void rewind() {
        missingWords = 0;
    }

    /**
     * Reads one request that starts at {@code start}, and returns where the next begins, or {@link #INCOMPLETE}. After
     * that, call again with the same request at the start. A blank request leaves the arguments empty.
     */
    public int parse(byte[] input, int start, int end, Args into) {
        into.clear();
        if (start == end) {
            return INCOMPLETE;
        }
        if (input[start] != '*') {
            return parseInline(input, start, end, into);
        }
        if (missingWords > 0 && readWords(input, start, start + checkedBytes, end, missingWords, null) == INCOMPLETE) {
            return INCOMPLETE;
        }
        int at = readNumber(input, start + 1, end, "too big mbulk count string");
        if (at == INCOMPLETE) {
            return INCOMPLETE;
        }
        if (number == Long.MIN_VALUE || number > Integer.MAX_VALUE) {
            throw new ProtocolException("invalid multibulk length");
        }
        if (!authenticated && number > UNAUTHENTICATED_MAX_WORDS) {
            throw new ProtocolException("unauthenticated multibulk length");
        }
        return readWords(input, start, at, end, (int) Math.max(0, number), into);
    }

    private int readWords(byte[] input, int start, int from, int end, int words, @Nullable Args into) {
        int at = from;
        for (int left = words; left > 0; left--) {
            int data = at < end ? readWordHeader(input, at, end) : INCOMPLETE;
            if (data == INCOMPLETE || number + 2 > end - data) {
                checkedBytes = at - start;
                missingWords = left;
                return INCOMPLETE;
            }
            if (into != null) {
                into.add(input, data, (int) number);
            }
            at = data + (int) number + 2;
        }
        missingWords = 0;
        return at;
    }

    private int readWordHeader(byte[] input, int at, int end) {
        if (input[at] != '$') {
            throw new ProtocolException("expected '$', got '" + (char) (input[at] & 0xFF) + "'");
        }
        int data = readNumber(input, at + 1, end, "too big bulk count string");
        if (data != INCOMPLETE && (number < 0 || number > maxWordBytes)) {
            throw new ProtocolException("invalid bulk length");
        }
        if (data != INCOMPLETE && !authenticated && number > UNAUTHENTICATED_MAX_WORD_BYTES) {
            throw new ProtocolException("unauthenticated bulk length");
        }
        return data;
    }

    /** Reads a line into {@link #number}, which is Long.MIN_VALUE if it holds no integer. */
    private int readNumber(byte[] input, int from, int end, String tooLong) {
        // Most have one or two digits, for which entering a loop costs more than the reading.
        if (end - from >= 4 && input[from] > '0' && input[from] <= '9') {
            int first = input[from] - '0';
            byte second = input[from + 1];
            if (second == '\r') {
                number = first;
                return from + 3;
            }
            if (second >= '0' && second <= '9' && input[from + 2] == '\r') {
                number = first * 10L + (second - '0');
                return from + 4;
            }
        }
        return readAnyNumber(input, from, end, tooLong);
    }

    private int readAnyNumber(byte[] input, int from, int end, String tooLong) {
        int value = 0;
        int at = from;
        int shortEnd = Math.min(end - 1, from + 8);
        for (; at < shortEnd && input[at] >= '0' && input[at] <= '9'; at++) {
            value = value * 10 + input[at] - '0';
        }
        if (at < end - 1 && input[at] == '\r' && (at == from + 1 || (at > from && input[from] != '0'))) {
            number = value;
            return at + 2;
        }
        int lineEnd = indexOf(input, from, end, '\r', tooLong);
        if (lineEnd == INCOMPLETE || lineEnd == end - 1) {
            return INCOMPLETE;
        }
        number = Longs.parseOrMin(new Slice().wrap(input, from, lineEnd - from));
        return lineEnd + 2;
    }

    private int indexOf(byte[] input, int from, int end, char wanted, String tooLong) {
        int maxBytes = authenticated ? MAX_LINE_BYTES : UNAUTHENTICATED_MAX_WORD_BYTES;
        for (int at = from; at < end; at++) {
            if (input[at] == wanted) {
                return at;
            }
            if (at - from >= maxBytes) {
                throw new ProtocolException(tooLong);
            }
        }
        return INCOMPLETE;
    }

    private int parseInline(byte[] input, int start, int end, Args into) {
        int lineEnd = indexOf(input, start, end, '\n', "too big inline request");
        if (lineEnd == INCOMPLETE) {
            return INCOMPLETE;
        }
        List<String> words = Words.split(new String(input, start, lineEnd - start, ISO_8859_1));
        if (words == null) {
            throw new ProtocolException("unbalanced quotes in request");
        }
        words.forEach(into::add);
        return lineEnd + 1;
    }
}
