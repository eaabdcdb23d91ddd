package io.slotwright.node.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.DurableFiles;
import io.slotwright.node.base.Glob;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Every option of a running server. Each part of the server declares its own options while it is constructed, and gets
 * the configured value at once. {@link #rejectUndeclared()} then refuses whatever nobody claimed.
 */
public final class Config {
    private final @Nullable Path file;
    private final List<Directive> directives;
    private final Map<String, Setting<?>> settings = new LinkedHashMap<>();
    private final Map<String, Supplier<List<List<String>>>> rewriters = new LinkedHashMap<>();
    private final Set<String> claimed = new HashSet<>();

    public Config(@Nullable Path file, List<Directive> directives) {
        this.file = file;
        this.directives = List.copyOf(directives);
    }

    /** From redis-server's arguments: an optional file, then flags. */
    public static Config fromArguments(List<String> arguments) {
        ConfigReader reader = new ConfigReader();
        boolean hasFile = !arguments.isEmpty() && !arguments.getFirst().startsWith("--");
        Path file = hasFile ? Path.of(arguments.getFirst()).toAbsolutePath() : null;
        if (file != null) {
            reader.readFile(file);
        }
        reader.readFlags(arguments.subList(hasFile ? 1 : 0, arguments.size()));
        return new Config(file, reader.directives());
    }

    public @Nullable Path file() {
        return file;
    }

    public Setting<Boolean> bool(String name, boolean byDefault) {
        return declare(name, byDefault ? "yes" : "no", Formats.BOOL);
    }

    public Setting<Long> number(String name, long byDefault, long min, long max) {
        return declare(name, Long.toString(byDefault), Formats.number(min, max));
    }

    public Setting<Long> memory(String name, long byDefault, long min, long max) {
        return declare(name, Long.toString(byDefault), Formats.memory(min, max));
    }

    public Setting<String> text(String name, String byDefault) {
        return declare(name, byDefault, Formats.TEXT);
    }

    public <E extends Enum<E>> Setting<E> choice(String name, E byDefault) {
        return declare(name, Formats.spell(byDefault), Formats.choice(byDefault.getDeclaringClass()));
    }

    /** An option of one word. */
    public <T> Setting<T> declare(String name, String byDefault, Format<T> format) {
        Setting<T> setting = register(new Setting<>(name, format, byDefault, false));
        for (Directive directive : directives(name)) {
            if (directive.words().size() != 1) {
                throw directive.error(
                        "takes one value, and " + directive.words().size() + " are given");
            }
            load(setting, directive, directive.words().getFirst());
        }
        return setting;
    }

    /** An option of several words, which its format gets joined by spaces. */
    public <T> Setting<T> declareWords(String name, String byDefault, Format<T> format) {
        Setting<T> setting = register(new Setting<>(name, format, byDefault, true));
        directives(name).forEach(directive -> load(setting, directive, String.join(" ", directive.words())));
        return setting;
    }

    /** As {@link #declareWords}, but its lines add up, as those of "save" do. An empty one starts afresh. */
    public <T> Setting<T> declareAccumulating(String name, String byDefault, Format<T> format) {
        Setting<T> setting = register(new Setting<>(name, format, byDefault, true));
        String total = "";
        for (Directive directive : directives(name)) {
            String line = String.join(" ", directive.words());
            total = line.isBlank() ? "" : (total + " " + line).strip();
            load(setting, directive, total);
        }
        return setting;
    }

    private <T> Setting<T> register(Setting<T> setting) {
        Check.that(settings.put(setting.name(), setting) == null, setting.name() + " is declared once");
        return setting;
    }

    private static void load(Setting<?> setting, Directive directive, String text) {
        try {
            setting.change(text);
        } catch (CommandException e) {
            throw directive.error(e.reason());
        }
    }

    /** Claims the lines of a name that is no plain option, such as "user" or "sentinel". */
    public List<Directive> directives(String name) {
        claimed.add(name);
        return directives.stream()
                .filter(directive -> directive.name().equals(name))
                .toList();
    }

    /** Has a rewrite replace the lines of that name with these: for each line, the words after the name. */
    public void rewrites(String name, Supplier<List<List<String>>> lines) {
        rewriters.put(name, lines);
    }

    public void rejectUndeclared() {
        for (Directive directive : directives) {
            if (!claimed.contains(directive.name())) {
                throw directive.error("unknown option");
            }
        }
    }

    /** Takes old spellings and any letter case. */
    public @Nullable Setting<?> find(String name) {
        return settings.get(Directive.canonicalName(name));
    }

    /** The values whose name, current or old, matches a glob pattern. */
    public Map<String, String> matching(String pattern) {
        Map<String, String> values = new LinkedHashMap<>();
        for (Setting<?> setting : settings.values()) {
            for (String name : List.of(setting.name(), Directive.olderName(setting.name()))) {
                if (Glob.matchesIgnoringCase(pattern, name)) {
                    values.put(name, setting.text());
                }
            }
        }
        return values;
    }

    /** Makes all of the changes or none. */
    public synchronized void set(Map<Setting<?>, String> changes) {
        Map<Setting<?>, Runnable> undo = new LinkedHashMap<>();
        List<Setting<?>> announced = new ArrayList<>();
        String current = "";
        try {
            for (Map.Entry<Setting<?>, String> change : changes.entrySet()) {
                Setting<?> setting = change.getKey();
                current = setting.name();
                String before = setting.text();
                Runnable restore = setting.change(change.getValue());
                if (!setting.text().equals(before)) {
                    undo.put(setting, restore);
                }
            }
            for (Setting<?> setting : undo.keySet()) {
                current = setting.name();
                announced.add(setting);
                setting.announce();
            }
        } catch (CommandException e) {
            undo.values().forEach(Runnable::run);
            announced.forEach(Setting::announce);
            throw setFailed(current, e.reason());
        }
    }

    public static CommandException setFailed(String name, String reason) {
        return CommandException.error("CONFIG SET failed (possibly related to argument '" + name + "') - " + reason);
    }

    /** Writes the current values into the config file, durably, keeping its comments and order. */
    public synchronized void rewrite() throws IOException {
        if (file == null) {
            throw CommandException.error("The server is running without a config file");
        }
        ConfigRewrite rewrite = new ConfigRewrite(Files.exists(file) ? ConfigReader.load(file) : "");
        for (Setting<?> setting : settings.values()) {
            if (!rewriters.containsKey(setting.name()) && (setting.wasGiven() || !setting.isDefault())) {
                String text = setting.text();
                List<String> words = setting.isMultiWord() ? List.of(text.split(" ", -1)) : List.of(text);
                rewrite.put(setting.name(), List.of(words));
            }
        }
        rewriters.forEach((name, lines) -> rewrite.put(name, lines.get()));
        DurableFiles.replace(
                Files.exists(file) ? file.toRealPath() : file, rewrite.result().getBytes(ISO_8859_1));
    }
}
