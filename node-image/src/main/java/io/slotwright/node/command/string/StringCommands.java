package io.slotwright.node.command.string;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reading strings, and changing parts of them. */
public final class StringCommands {
    private StringCommands() {}

    public static void register(Engine engine) {
        CommandTable table = engine.commands();
        table.add(string("GET", 2).flags(READONLY, FAST).key(1, RO, ACCESS).runs(StringCommands::get));
        table.add(string("MGET", -2)
                .flags(READONLY, FAST)
                .keys(1, -1, 1, RO, ACCESS)
                .runs(StringCommands::getMany));
        table.add(string("GETDEL", 2)
                .flags(WRITE, FAST)
                .key(1, RW, ACCESS, DELETE)
                .runs(StringCommands::getAndDelete));
        table.add(string("STRLEN", 2).flags(READONLY, FAST).key(1, RO).runs(StringCommands::length));
        table.add(string("GETRANGE", 4).flags(READONLY).key(1, RO, ACCESS).runs(StringCommands::getRange));
        table.add(string("SUBSTR", 4).flags(READONLY).key(1, RO, ACCESS).runs(StringCommands::getRange));
        table.add(string("SETRANGE", 4).flags(WRITE, DENYOOM).key(1, RW, UPDATE).runs(StringCommands::setRange));
        table.add(string("APPEND", 3)
                .flags(WRITE, DENYOOM, FAST)
                .key(1, RW, INSERT)
                .runs(StringCommands::append));
        table.add(string("LCS", -3).flags(READONLY).keys(1, 2, 1, RO, ACCESS).runs(LongestCommonSubsequence::run));
        SetCommands.register(table);
        CounterCommands.register(table);
    }

    static CommandBuilder string(String name, int arity) {
        return command(name, arity).in(Category.STRING);
    }

    static void replyValue(Call call, @Nullable Entry entry) {
        if (entry == null) {
            call.reply().nil();
        } else {
            call.reply().bulk(entry.array(), entry.offset(), entry.length());
        }
    }

    private static void get(Call call) {
        replyValue(call, call.keys().read(call.arg(1), ValueType.STRING));
    }

    private static void getMany(Call call) {
        call.reply().array(call.args().count() - 1);
        for (int i = 1; i < call.args().count(); i++) {
            Entry entry = call.keys().read(call.arg(i));
            replyValue(call, entry != null && entry.type() == ValueType.STRING ? entry : null);
            call.releaseEntries();
        }
    }

    private static void getAndDelete(Call call) {
        replyValue(call, call.keys().read(call.arg(1), ValueType.STRING));
        if (call.keys().delete(call.arg(1))) {
            call.replicateAs("DEL", call.arg(1));
        }
    }

    private static void length(Call call) {
        Entry entry = call.keys().read(call.arg(1), ValueType.STRING);
        call.reply().integer(entry == null ? 0 : entry.length());
    }

    private static void getRange(Call call) {
        long start = call.args().longAt(2);
        long end = call.args().longAt(3);
        Entry entry = call.keys().read(call.arg(1), ValueType.STRING);
        int length = entry == null ? 0 : entry.length();
        long first = Math.max(0, start < 0 ? length + start : start);
        long last = Math.min(length - 1, Math.max(0, end < 0 ? length + end : end));
        if (entry == null || first > last || (start < 0 && end < 0 && start > end)) {
            call.reply().bulk("");
        } else {
            call.reply().bulk(entry.array(), entry.offset() + (int) first, (int) (last - first + 1));
        }
    }

    private static void setRange(Call call) {
        long offset = call.args().longAt(2);
        if (offset < 0) {
            throw CommandException.error("offset is out of range");
        }
        Entry entry = call.keys().write(call.arg(1), ValueType.STRING);
        if (call.arg(3).length() == 0) {
            call.reply().integer(entry == null ? 0 : entry.length());
        } else {
            writeAt(call, entry, offset, call.arg(3), "setrange");
        }
    }

    private static void append(Call call) {
        Entry entry = call.keys().write(call.arg(1), ValueType.STRING);
        writeAt(call, entry, entry == null ? 0 : entry.length(), call.arg(2), "append");
    }

    /** Writes into the string, filling a gap before the offset with zeros, and replies with the new length. */
    private static void writeAt(Call call, @Nullable Entry existing, long offset, Slice bytes, String event) {
        long limit = call.client().isNormal() ? call.engine().options().maxStringBytes() : 1L << 30;
        if (offset > limit - bytes.length()) {
            throw CommandException.error("string exceeds maximum allowed size (proto-max-bulk-len)");
        }
        int oldLength = existing == null ? 0 : existing.length();
        int length = Math.max(oldLength, (int) offset + bytes.length());
        Entry entry =
                existing == null ? call.keys().create(call.arg(1), ValueType.STRING, length, Entry.NEVER) : existing;
        entry.resize(length);
        if (offset > oldLength) {
            Arrays.fill(entry.array(), entry.offset() + oldLength, entry.offset() + (int) offset, (byte) 0);
        }
        bytes.copyTo(entry.array(), entry.offset() + (int) offset);
        call.keys().changed(call.arg(1), EventClass.STRING, event);
        call.reply().integer(length);
    }
}
