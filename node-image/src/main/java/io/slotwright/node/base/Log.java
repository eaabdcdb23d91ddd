package io.slotwright.node.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The process's log. One event is one line whatever the message holds, so a client's text cannot forge another. */
public final class Log {
    /** Redis's log levels, the most talkative first. */
    public enum Level {
        DEBUG,
        VERBOSE,
        NOTICE,
        WARNING,
        NOTHING
    }

    /** How a line is laid out. */
    public enum Layout {
        PLAIN,
        JSON
    }

    private static volatile Level threshold = Level.NOTICE;
    private static volatile Layout layout = Layout.PLAIN;
    private static volatile @Nullable Path file;

    private Log() {}

    public static void setLevel(Level level) {
        threshold = level;
    }

    public static void setLayout(Layout chosen) {
        layout = chosen;
    }

    /** Null means standard output. The file is opened for each line, so that it can be rotated. */
    public static void setFile(@Nullable Path chosen) {
        file = chosen;
    }

    public static void debug(String message) {
        write(Level.DEBUG, message);
    }

    public static void verbose(String message) {
        write(Level.VERBOSE, message);
    }

    public static void notice(String message) {
        write(Level.NOTICE, message);
    }

    public static void warning(String message) {
        write(Level.WARNING, message);
    }

    /** For bugs: the stack trace follows on the same line. */
    public static void warning(String message, Throwable cause) {
        StringWriter trace = new StringWriter();
        cause.printStackTrace(new PrintWriter(trace));
        write(Level.WARNING, message + ": " + trace.toString().strip().replaceAll("\\R\\s*", " | "));
    }

    public static void write(Level level, String message) {
        if (level.compareTo(threshold) < 0) {
            return;
        }
        String line = format(layout, Instant.ofEpochMilli(System.currentTimeMillis()), level, message);
        Path target = file;
        if (target == null) {
            System.out.println(line);
            return;
        }
        try {
            Files.write(target, (line + "\n").getBytes(UTF_8), StandardOpenOption.CREATE, StandardOpenOption.APPEND);
        } catch (IOException unwritable) {
            System.err.println(line);
        }
    }

    static String format(Layout chosen, Instant time, Level level, String message) {
        boolean json = chosen == Layout.JSON;
        StringBuilder text = new StringBuilder();
        for (int i = 0; i < message.length(); i++) {
            char value = message.charAt(i);
            if (Character.isISOControl(value) || value == 0x2028 || value == 0x2029) {
                text.append("\\u").append(HexFormat.of().toHexDigits(value));
            } else {
                text.append(json && (value == '"' || value == '\\') ? "\\" : "").append(value);
            }
        }
        String name = level.name().toLowerCase(Locale.ROOT);
        return json
                ? "{\"time\":\"" + time + "\",\"level\":\"" + name + "\",\"message\":\"" + text + "\"}"
                : time + " " + name + " " + text;
    }
}
