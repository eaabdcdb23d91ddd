package io.slotwright.node.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The quoting shared by inline commands, config files and AOF manifests. Each character stands for one byte. */
public final class Words {
    private static final String ESCAPED = "\n\r\t\b\u0007";
    private static final String ESCAPE_LETTERS = "nrtba";

    private Words() {}

    /** Splits at white space, honouring both kinds of quotes. Null if the quotes do not balance. */
    public static @Nullable List<String> split(String line) {
        List<String> words = new ArrayList<>();
        int at = 0;
        while (at < line.length()) {
            if (isSpace(line.charAt(at))) {
                at++;
                continue;
            }
            StringBuilder word = new StringBuilder();
            while (at < line.length() && !isSpace(line.charAt(at))) {
                char next = line.charAt(at++);
                if (next != '"' && next != '\'') {
                    word.append(next);
                    continue;
                }
                at = readQuoted(line, at, next, word);
                if (at < 0 || (at < line.length() && !isSpace(line.charAt(at)))) {
                    return null;
                }
            }
            words.add(word.toString());
        }
        return words;
    }

    /** Returns the offset after the closing quote, or -1 if there is none. */
    private static int readQuoted(String line, int from, char quote, StringBuilder word) {
        int at = from;
        while (at < line.length()) {
            char next = line.charAt(at++);
            if (next == quote) {
                return at;
            }
            if (next != '\\' || at == line.length() || (quote == '\'' && line.charAt(at) != '\'')) {
                word.append(next);
            } else if (isHexEscape(line, at)) {
                word.append((char) HexFormat.fromHexDigits(line, at + 1, at + 3));
                at += 3;
            } else {
                char letter = line.charAt(at++);
                int known = ESCAPE_LETTERS.indexOf(letter);
                word.append(known < 0 ? letter : ESCAPED.charAt(known));
            }
        }
        return -1;
    }

    private static boolean isHexEscape(String line, int at) {
        return at + 2 < line.length()
                && line.charAt(at) == 'x'
                && HexFormat.isHexDigit(line.charAt(at + 1))
                && HexFormat.isHexDigit(line.charAt(at + 2));
    }

    private static boolean isSpace(char value) {
        return value == ' ' || (value >= '\t' && value <= '\r');
    }

    /** One printable, double-quoted word that {@link #split} reads back unchanged. */
    public static String quote(String word) {
        StringBuilder quoted = new StringBuilder("\"");
        for (int i = 0; i < word.length(); i++) {
            char value = word.charAt(i);
            int known = ESCAPED.indexOf(value);
            if (value == '"' || value == '\\') {
                quoted.append('\\').append(value);
            } else if (known >= 0) {
                quoted.append('\\').append(ESCAPE_LETTERS.charAt(known));
            } else if (value < ' ' || value > '~') {
                quoted.append("\\x").append(HexFormat.of().toHexDigits((byte) value));
            } else {
                quoted.append(value);
            }
        }
        return quoted.append('"').toString();
    }

    public static String quoteIfNeeded(String word) {
        return !word.isEmpty()
                        && isPrintableWord(word)
                        && word.chars().noneMatch(c -> c == '"' || c == '\'' || c == '\\')
                ? word
                : quote(word);
    }

    /** Whether the text is visible ASCII only, so that it cannot break out of a space-separated line. */
    public static boolean isPrintableWord(String word) {
        return word.chars().allMatch(value -> value > ' ' && value <= '~');
    }

    /** The UTF-8 bytes of real text, one character each. */
    public static String encode(String unicode) {
        return new String(unicode.getBytes(UTF_8), ISO_8859_1);
    }

    /** The inverse of {@link #encode}. */
    public static String decode(String bytes) {
        return new String(bytes.getBytes(ISO_8859_1), UTF_8);
    }
}
