package io.slotwright.node.script;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import io.slotwright.node.config.Formats;
import io.slotwright.node.script.lua.Values;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaString;

/** The first line of a source that starts with "#!", such as "#!lua flags=no-writes". */
record Shebang(String engine, List<String> options, int length) {
    static boolean isIn(Slice source) {
        return source.length() >= 2 && source.byteAt(0) == '#' && source.byteAt(1) == '!';
    }

    static Shebang parse(Slice source, String error) {
        int end = 0;
        while (end < source.length() && source.byteAt(end) != '\n') {
            end++;
        }
        List<String> words = end == source.length() ? null : Words.split(source.text(end));
        if (words == null) {
            throw CommandException.error(error);
        }
        return new Shebang(words.getFirst().substring(2), words.subList(1, words.size()), end);
    }

    /** The flags of a script, or null if it has no shebang. */
    static @Nullable Set<ScriptFlag> scriptFlags(Slice source) {
        if (!isIn(source)) {
            return null;
        }
        Shebang line = parse(source, "Invalid script shebang");
        if (!line.engine.equals("lua")) {
            throw CommandException.error("Unexpected engine in script shebang: #!" + line.engine);
        }
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (String option : line.options) {
            if (!option.startsWith("flags=")) {
                throw CommandException.error("Unknown lua shebang option: " + option);
            }
            for (String name :
                    Formats.WORDS.parse(option.substring("flags=".length()).replace(',', ' '))) {
                ScriptFlag flag = ScriptFlag.named(name);
                if (flag == null) {
                    throw CommandException.error("Unexpected flag in script shebang: " + name);
                }
                flags.add(flag);
            }
        }
        return flags;
    }

    /** The source without its shebang. The line break stays, so that errors name the right line. */
    static LuaString code(Slice source) {
        int start = isIn(source) ? parse(source, "Invalid script shebang").length : 0;
        return Values.copyOf(source.array(), source.offset() + start, source.length() - start);
    }
}
