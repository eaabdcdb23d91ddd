package io.slotwright.operator.link;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.exceptions.JedisDataException;

/** A RESP2 reply as Jedis reads it: bytes, a number, a list, a refusal or nil. Reading a refusal throws it. */
public record Reply(@Nullable Object value) {
    public boolean refused() {
        return value instanceof JedisDataException;
    }

    public void orThrow() {
        if (value instanceof JedisDataException refusal) {
            throw refusal;
        }
    }

    /** The reply's bytes; none for nil. */
    public byte[] bytes() {
        orThrow();
        if (value instanceof byte[] raw) {
            return raw;
        }
        return value == null ? new byte[0] : value.toString().getBytes(UTF_8);
    }

    public String text() {
        return new String(bytes(), UTF_8);
    }

    public long number() {
        return value instanceof Long number ? number : Long.parseLong(text());
    }

    /** The items of an array; none for nil. */
    public List<Reply> items() {
        orThrow();
        return value instanceof List<?> items ? items.stream().map(Reply::new).toList() : List.of();
    }

    /** An array of names and values in turn, as CONFIG GET gives. */
    public Map<String, String> pairs() {
        Map<String, String> pairs = new LinkedHashMap<>();
        List<Reply> items = items();
        for (int i = 0; i + 1 < items.size(); i += 2) {
            pairs.put(items.get(i).text(), items.get(i + 1).text());
        }
        return pairs;
    }

    /** Lines of {@code name:value}, as INFO gives. */
    public Map<String, String> fields() {
        Map<String, String> fields = new LinkedHashMap<>();
        text().lines()
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2)
                .forEach(parts -> fields.put(parts[0], parts[1]));
        return fields;
    }
}
