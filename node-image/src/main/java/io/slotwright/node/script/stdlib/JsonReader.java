package io.slotwright.node.script.stdlib;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** {@code cjson.decode}, with the names that it gives to tokens in its errors. */
final class JsonReader {
    static final String ESCAPED = "\"\\/\b\f\n\r\t";
    static final String ESCAPE_LETTERS = "\"\\/bfnrt";

    private static final Pattern NUMBER = Pattern.compile("-?(?:0|[1-9]\\d*+)(?:\\.\\d*+)?(?:[eE][+-]?\\d++)?");
    private static final Pattern LAX_NUMBER =
            Pattern.compile("(?i)[+-]?(?:0x\\p{XDigit}++|infinity|inf|nan|\\d++\\.?\\d*+(?:e[+-]?\\d++)?)");

    private enum Token {
        T_OBJ_BEGIN,
        T_OBJ_END,
        T_ARR_BEGIN,
        T_ARR_END,
        T_STRING,
        T_NUMBER,
        T_BOOLEAN,
        T_NULL,
        T_COLON,
        T_COMMA,
        T_END
    }

    private final Arguments args;
    private final JsonSettings settings;
    private final String input;
    private final Matcher number;
    private int at;
    private int tokenStart;
    private String expected = "value";
    private LuaValue scalar = NIL;

    JsonReader(Arguments args, JsonSettings settings) {
        this.args = args;
        this.settings = settings;
        this.input = args.text(1);
        this.number = (settings.decodeInvalidNumbers ? LAX_NUMBER : NUMBER).matcher(input);
    }

    LuaValue decode() {
        if (input.length() >= 2 && (input.charAt(0) == 0 || input.charAt(1) == 0)) {
            throw args.error("JSON parser does not support UTF-16 or UTF-32");
        }
        LuaValue value = value(next("value"), 0);
        require(next("the end"), Token.T_END);
        return value;
    }

    private LuaValue value(Token token, int depth) {
        if ((token == Token.T_OBJ_BEGIN || token == Token.T_ARR_BEGIN) && depth >= settings.decodeDepth) {
            throw args.error("Found too many nested data structures (" + (depth + 1) + ") at character " + at);
        }
        return switch (token) {
            case T_OBJ_BEGIN -> object(depth + 1);
            case T_ARR_BEGIN -> array(depth + 1);
            case T_STRING, T_NUMBER, T_BOOLEAN, T_NULL -> scalar;
            default -> throw unexpected(token.name(), tokenStart);
        };
    }

    private Table object(int depth) {
        Table table = new Table();
        Token token = next("object key string");
        if (token == Token.T_OBJ_END) {
            return table;
        }
        while (true) {
            require(token, Token.T_STRING);
            LuaValue key = scalar;
            require(next("colon"), Token.T_COLON);
            table.rawset(key, value(next("value"), depth));
            if (endsAt(next("comma or object end"), Token.T_OBJ_END)) {
                return table;
            }
            token = next("object key string");
        }
    }

    private Table array(int depth) {
        Table table = new Table();
        Token token = next("value");
        if (token == Token.T_ARR_END) {
            return table;
        }
        while (true) {
            table.rawset(table.rawlen() + 1, value(token, depth));
            if (endsAt(next("comma or array end"), Token.T_ARR_END)) {
                return table;
            }
            token = next("value");
        }
    }

    private boolean endsAt(Token token, Token end) {
        if (token != end) {
            require(token, Token.T_COMMA);
        }
        return token == end;
    }

    private void require(Token token, Token wanted) {
        if (token != wanted) {
            throw unexpected(token.name(), tokenStart);
        }
    }

    private Token next(String expectation) {
        args.machine().step();
        expected = expectation;
        while (peek() == ' ' || peek() == '\t' || peek() == '\n' || peek() == '\r') {
            at++;
        }
        tokenStart = at;
        char first = peek();
        at++;
        return switch (first) {
            case 0 -> Token.T_END;
            case '{' -> Token.T_OBJ_BEGIN;
            case '}' -> Token.T_OBJ_END;
            case '[' -> Token.T_ARR_BEGIN;
            case ']' -> Token.T_ARR_END;
            case ':' -> Token.T_COLON;
            case ',' -> Token.T_COMMA;
            case '"' -> string();
            default -> literal();
        };
    }

    private Token literal() {
        if (word("true", LuaValue.TRUE) || word("false", LuaValue.FALSE)) {
            return Token.T_BOOLEAN;
        }
        if (word("null", JsonLibrary.JSON_NULL)) {
            return Token.T_NULL;
        }
        if (!number.region(tokenStart, input.length()).lookingAt()) {
            throw unexpected(input.charAt(tokenStart) == '-' ? "invalid number" : "invalid token", tokenStart);
        }
        at = number.end();
        scalar = Values.asNumber(Values.string(number.group()));
        return Token.T_NUMBER;
    }

    private boolean word(String word, LuaValue value) {
        if (!input.startsWith(word, tokenStart)) {
            return false;
        }
        at = tokenStart + word.length();
        scalar = value;
        return true;
    }

    private Token string() {
        Bytes text = new Bytes(args.machine(), 16);
        while (peek() != '"') {
            if (peek() == 0) {
                throw unexpected("unexpected end of string", at);
            }
            if (peek() != '\\') {
                text.add(input.charAt(at++));
            } else if (input.startsWith("\\u", at)) {
                text.add(LuaString.valueUsing(Character.toString(codePoint()).getBytes(UTF_8)));
            } else {
                int escape = at + 1 < input.length() ? ESCAPE_LETTERS.indexOf(input.charAt(at + 1)) : -1;
                if (escape < 0) {
                    throw unexpected("invalid escape code", at);
                }
                text.add(ESCAPED.charAt(escape));
                at += 2;
            }
        }
        at++;
        scalar = text.build();
        return Token.T_STRING;
    }

    private int codePoint() {
        int first = codeUnit(at);
        if (first >= 0 && !Character.isSurrogate((char) first)) {
            at += 6;
            return first;
        }
        int second = codeUnit(at + 6);
        if (first < 0 || second < 0 || !Character.isSurrogatePair((char) first, (char) second)) {
            throw unexpected("invalid unicode escape code", at);
        }
        at += 12;
        return Character.toCodePoint((char) first, (char) second);
    }

    private int codeUnit(int from) {
        boolean valid = from + 6 <= input.length()
                && input.startsWith("\\u", from)
                && input.substring(from + 2, from + 6).chars().allMatch(HexFormat::isHexDigit);
        return valid ? HexFormat.fromHexDigits(input, from + 2, from + 6) : -1;
    }

    private char peek() {
        return at < input.length() ? input.charAt(at) : 0;
    }

    private LuaFault unexpected(String found, int position) {
        return args.error("Expected " + expected + " but found " + found + " at character " + (position + 1));
    }
}
