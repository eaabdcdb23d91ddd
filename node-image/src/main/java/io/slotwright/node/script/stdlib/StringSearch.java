package io.slotwright.node.script.stdlib;

import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Builtin;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.Objects;
import org.luaj.vm2.LuaFunction;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The string functions that take a pattern. */
final class StringSearch {
    private static final LuaString SPECIALS = Values.string("^$*+?.([%-");

    private StringSearch() {}

    static Varargs find(Arguments args) {
        LuaString subject = args.string(1);
        LuaString pattern = args.string(2);
        int from = start(args, subject);
        if (args.get(4).toboolean() || pattern.indexOfAny(SPECIALS) < 0) {
            for (int at = from; at + pattern.m_length <= subject.m_length; at++) {
                args.machine().step();
                if (LuaString.equals(subject, at, pattern, 0, pattern.m_length)) {
                    return Values.list(LuaInteger.valueOf(at + 1), LuaInteger.valueOf(at + pattern.m_length));
                }
            }
            return NIL;
        }
        PatternMatcher matcher = new PatternMatcher(subject, pattern, true);
        if (!matcher.find(args.machine(), from)) {
            return NIL;
        }
        Varargs captures = matcher.hasCaptures() ? Values.list(matcher.captures()) : LuaValue.NONE;
        return LuaValue.varargsOf(LuaInteger.valueOf(matcher.start() + 1), LuaInteger.valueOf(matcher.end()), captures);
    }

    static Varargs match(Arguments args) {
        LuaString subject = args.string(1);
        PatternMatcher matcher = new PatternMatcher(subject, args.string(2), true);
        return matcher.find(args.machine(), start(args, subject)) ? Values.list(matcher.captures()) : NIL;
    }

    static Varargs matchAll(Arguments args) {
        PatternMatcher matcher = new PatternMatcher(args.string(1), args.string(2), false);
        return new Builtin("gmatch", call -> matcher.findNext(call.machine()) ? Values.list(matcher.captures()) : NIL);
    }

    static Varargs replace(Arguments args) {
        LuaString subject = args.string(1);
        PatternMatcher matcher = new PatternMatcher(subject, args.string(2), true);
        int limit = args.integer(4, Integer.MAX_VALUE);
        LuaValue source = args.get(3);
        boolean computed = source instanceof Table || source instanceof LuaFunction;
        args.require(computed || source.isstring(), 3, "string/function/table expected");
        Bytes result = new Bytes(args.machine());
        int copied = 0;
        int count = 0;
        while (count < limit && matcher.findNext(args.machine())) {
            result.add(subject, copied, matcher.start());
            if (computed) {
                result.add(compute(args, matcher));
            } else {
                expand(args.string(3), matcher, result);
            }
            copied = matcher.end();
            count++;
        }
        return Values.list(result.add(subject, copied, subject.m_length).build(), LuaInteger.valueOf(count));
    }

    private static int start(Arguments args, LuaString subject) {
        return Math.clamp(StringLibrary.absolute(args.integer(3, 1), subject) - 1L, 0, subject.m_length);
    }

    private static LuaString compute(Arguments args, PatternMatcher matcher) {
        LuaValue value = args.get(3) instanceof Table table
                ? args.machine().operators().index(table, matcher.capture(0))
                : args.machine().call(args.get(3), matcher.captures()).arg1();
        LuaString text = value.toboolean() ? Values.asString(value) : matcher.matched();
        if (text == null) {
            throw args.error("invalid replacement value (a " + value.typename() + ")");
        }
        return text;
    }

    private static void expand(LuaString template, PatternMatcher matcher, Bytes result) {
        int at = 0;
        while (at < template.m_length) {
            int c = template.luaByte(at++);
            if (c != '%') {
                result.add(c);
                continue;
            }
            int escaped = at < template.m_length ? template.luaByte(at++) : 0;
            if (escaped == '0') {
                result.add(matcher.matched());
            } else if (escaped >= '1' && escaped <= '9') {
                result.add(Objects.requireNonNull(Values.asString(matcher.capture(escaped - '1'))));
            } else {
                result.add(escaped);
            }
        }
    }
}
