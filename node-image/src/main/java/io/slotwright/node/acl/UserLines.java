package io.slotwright.node.acl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.config.ConfigException;
import io.slotwright.node.config.Directive;
import io.slotwright.node.config.Formats;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Users as lines of text: those of an ACL file, or the "user" lines of a config file. */
final class UserLines {
    private UserLines() {}

    static List<Directive> read(Path file) {
        List<String> lines;
        try {
            lines = Files.readAllLines(file, ISO_8859_1);
        } catch (IOException e) {
            throw new ConfigException("cannot read the ACL file " + file + ": "
                    + (e instanceof NoSuchFileException ? "no such file" : e.toString()));
        }
        List<Directive> users = new ArrayList<>();
        for (int i = 0; i < lines.size(); i++) {
            // Redis reads no quotes here, and an editor may have put a byte-order mark in front.
            List<String> words = Formats.WORDS.parse(lines.get(i).replaceFirst("^\u00EF\u00BB\u00BF", ""));
            String origin = file + ":" + (i + 1);
            if (words.isEmpty() || words.getFirst().startsWith("#")) {
                continue;
            }
            if (!words.getFirst().equals("user")) {
                throw new ConfigException(origin + ": a line should start with the keyword 'user'");
            }
            users.add(new Directive("user", words.subList(1, words.size()), origin));
        }
        return users;
    }

    /** Throws a ConfigException that names the first bad line. */
    static Map<String, Profile> parse(List<Directive> lines, Profile blank) {
        Map<String, Profile> profiles = new HashMap<>();
        for (Directive line : lines) {
            if (line.words().isEmpty()) {
                throw line.error("takes a name and its rules");
            }
            String name = line.words().getFirst();
            try {
                checkName(name);
                if (profiles.put(
                                name,
                                blank.with(line.words().subList(1, line.words().size())))
                        != null) {
                    throw line.error("Duplicate user '" + name + "' found");
                }
            } catch (RuleException e) {
                throw line.error(e.forLog());
            } catch (CommandException e) {
                throw line.error(e.reason());
            }
        }
        return profiles;
    }

    static void checkName(String name) {
        if (name.isEmpty() || name.chars().anyMatch(letter -> letter <= ' ')) {
            throw CommandException.error("Usernames can't contain spaces or null characters");
        }
    }

    static String format(String name, Profile profile) {
        return "user " + name + " " + String.join(" ", profile.describe());
    }
}
