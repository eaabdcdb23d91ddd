package io.slotwright.node.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Glob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Turns a redis.conf, the files that it includes, and flags into directives. */
public final class ConfigReader {
    private static final int MAX_INCLUDE_DEPTH = 16;
    private static final int MAX_FILES = 1024;
    private static final int MAX_FILE_BYTES = 16 * 1024 * 1024;
    private static final String UTF_8_MARK = "\u00EF\u00BB\u00BF";

    private final List<Directive> directives = new ArrayList<>();
    private int filesRead;

    public List<Directive> directives() {
        return directives;
    }

    public void readFile(Path file) {
        readFile(file, 0);
    }

    /** Each "--name" starts a directive, and the words up to the next one are its values. */
    public void readFlags(List<String> flags) {
        for (int at = 0; at < flags.size(); ) {
            String flag = flags.get(at++);
            if (!flag.startsWith("--")) {
                throw new ConfigException(
                        "unexpected argument " + Words.quote(Words.encode(flag)) + ": flags look like --name value");
            }
            List<String> words =
                    new ArrayList<>(List.of(Words.encode(flag.substring(2)).split("\\s+", -1)));
            String origin = "flag --" + Words.quoteIfNeeded(words.getFirst());
            while (at < flags.size() && !flags.get(at).startsWith("--")) {
                words.add(Words.encode(flags.get(at++)));
            }
            add(words, origin, 0);
        }
    }

    public void readText(String text, String source) {
        readText(text, source, 0);
    }

    private void readFile(Path file, int depth) {
        if (++filesRead > MAX_FILES) {
            throw new ConfigException(file + ": more than " + MAX_FILES + " files are included");
        }
        try {
            readText(load(file), file.toString(), depth);
        } catch (IOException e) {
            throw new ConfigException("cannot read the config file " + file + ": " + describe(e));
        }
    }

    private static String describe(IOException failure) {
        return switch (failure) {
            case NoSuchFileException _ -> "no such file";
            case AccessDeniedException _ -> "permission denied";
            default -> String.valueOf(failure.getMessage());
        };
    }

    /** The file's bytes, one character each, in UTF-8 and without a byte-order mark. */
    static String load(Path file) throws IOException {
        byte[] bytes;
        try (InputStream input = Files.newInputStream(file)) {
            bytes = input.readNBytes(MAX_FILE_BYTES + 1);
        }
        if (bytes.length > MAX_FILE_BYTES) {
            throw new IOException("it is larger than 16 MB");
        }
        String text = new String(bytes, ISO_8859_1);
        if (text.startsWith("\u00FF\u00FE") || text.startsWith("\u00FE\u00FF")) {
            return Words.encode(new String(bytes, StandardCharsets.UTF_16));
        }
        return text.startsWith(UTF_8_MARK) ? text.substring(UTF_8_MARK.length()) : text;
    }

    private void readText(String text, String source, int depth) {
        int number = 0;
        for (String line : text.lines().toList()) {
            String origin = source + ", line " + ++number;
            if (line.isBlank() || line.strip().startsWith("#")) {
                continue;
            }
            if (line.indexOf('\0') >= 0) {
                throw new ConfigException(origin + ": a zero byte; save the file as UTF-8");
            }
            List<String> words = Words.split(line);
            if (words == null) {
                throw new ConfigException(origin + ": unbalanced quotes");
            }
            add(words, origin, depth);
        }
    }

    private void add(List<String> words, String origin, int depth) {
        Directive directive = new Directive(
                Directive.canonicalName(words.getFirst()), List.copyOf(words.subList(1, words.size())), origin);
        if (directive.name().equals("include")) {
            include(directive, depth + 1);
        } else {
            directives.add(directive);
        }
    }

    private void include(Directive directive, int depth) {
        if (directive.words().size() != 1) {
            throw directive.error("takes one path");
        }
        if (depth > MAX_INCLUDE_DEPTH) {
            throw directive.error("files include each other more than " + MAX_INCLUDE_DEPTH + " deep");
        }
        try {
            expand(Formats.toPath(directive.words().getFirst())).forEach(file -> readFile(file, depth));
        } catch (CommandException e) {
            throw directive.error(e.reason());
        } catch (IOException e) {
            throw directive.error(describe(e));
        }
    }

    private static List<Path> expand(Path path) throws IOException {
        String name = String.valueOf(path.getFileName());
        Path folder = path.toAbsolutePath().getParent();
        if (folder == null || name.chars().noneMatch(value -> "*?[".indexOf(value) >= 0)) {
            return List.of(path);
        }
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> Glob.matches(Slice.of(name), Slice.of(String.valueOf(file.getFileName()))))
                    .sorted()
                    .toList();
        }
    }
}
