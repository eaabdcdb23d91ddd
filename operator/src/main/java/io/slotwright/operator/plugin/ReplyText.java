package io.slotwright.operator.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.slotwright.operator.link.Reply;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import redis.clients.jedis.exceptions.JedisDataException;

/** A reply for people or for scripts. */
final class ReplyText {
    private ReplyText() {}

    static String of(Reply reply) {
        return switch (reply.value()) {
            case null -> "(nil)";
            case JedisDataException error -> "(error) " + Terminal.safe(String.valueOf(error.getMessage()));
            case Long number -> "(integer) " + number;
            case List<?> _ -> numbered(reply.items());
            default -> text(reply.bytes());
        };
    }

    private static String numbered(List<Reply> items) {
        if (items.isEmpty()) {
            return "(empty array)";
        }
        int width = Integer.toString(items.size()).length();
        return IntStream.range(0, items.size())
                .mapToObj(i -> String.format("%" + width + "d) ", i + 1)
                        + of(items.get(i)).replace("\n", "\n" + " ".repeat(width + 2)))
                .collect(Collectors.joining("\n"));
    }

    /** Text is shown as it is, so INFO can be read; anything else is quoted with escapes. */
    private static String text(byte[] bytes) {
        String text = new String(bytes, UTF_8).replace("\r\n", "\n");
        if (!text.isEmpty() && text.equals(Terminal.safe(text)) && text.indexOf('\uFFFD') < 0) {
            return text.replaceFirst("\n\\z", "");
        }
        StringBuilder quoted = new StringBuilder("\"");
        for (byte each : bytes) {
            boolean plain = each >= ' ' && each <= '~' && each != '"' && each != '\\';
            quoted.append(plain ? Character.toString(each) : "\\x%02x".formatted(each));
        }
        return quoted.append('"').toString();
    }

    static byte[] raw(Reply reply) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        if (reply.value() instanceof List<?>) {
            reply.items().forEach(item -> out.writeBytes(raw(item)));
        } else {
            out.writeBytes(reply.refused() ? of(reply).getBytes(UTF_8) : reply.bytes());
            out.write('\n');
        }
        return out.toByteArray();
    }
}
