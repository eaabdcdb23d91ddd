package io.slotwright.node.script;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Longs;
import io.slotwright.node.resp.Args;
import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Table;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaNumber;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** What one thread reuses from run to run. Scripts do not nest, so one is enough. */
final class Workspace {
    private static final ThreadLocal<Workspace> OWN = ThreadLocal.withInitial(Workspace::new);
    private static final int KEPT_BYTES = 1024;

    final Table scriptGlobals = Globals.newForScripts();
    final ReplyToLua reply = new ReplyToLua();
    private final Args words = new Args();
    private final ByteSink numbers = new ByteSink(KEPT_BYTES);

    private Workspace() {}

    static Workspace own() {
        return OWN.get();
    }

    /** The arguments of redis.call as a command, or null if one is neither string nor number. */
    @Nullable
    Args toWords(Arguments arguments) {
        words.clear();
        numbers.reset(KEPT_BYTES);
        for (int i = 1; i <= arguments.count(); i++) {
            LuaValue value = arguments.get(i);
            if (value instanceof LuaString text) {
                words.add(text.m_bytes, text.m_offset, text.m_length);
            } else if (value instanceof LuaNumber) {
                addNumber(value.todouble());
            } else {
                return null;
            }
        }
        return words;
    }

    private void addNumber(double number) {
        if (number != Math.rint(number) || Math.abs(number) > 0x1p62) {
            words.add(number);
            return;
        }
        int start = numbers.length();
        byte[] array = numbers.reserve(Longs.MAX_DIGITS);
        numbers.setLength(Longs.write((long) number, array, start));
        words.add(array, start, numbers.length() - start);
    }

    /** Lets go of the run's values. */
    void release() {
        scriptGlobals.rebind(Globals.KEYS, LuaValue.FALSE);
        scriptGlobals.rebind(Globals.ARGV, LuaValue.FALSE);
        words.release();
        reply.clear();
    }
}
