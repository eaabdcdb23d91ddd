package io.slotwright.node.script;

import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.base.Doubles;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.ArrayList;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** Takes a command's reply as Lua values, without encoding it. Reused from command to command. */
final class ReplyToLua implements Reply {
    private static final int KEPT_TOKENS = 256;
    private static final int BYTES_PER_TOKEN = 64;
    private static final LuaString OK = Values.string("OK");

    private enum Shape {
        ARRAY,
        MAP,
        SET
    }

    /** Stands before the elements of a collection. */
    private record Header(Shape shape, int size) {}

    /** Values and headers, in the order of the wire. */
    private final ArrayList<Object> tokens = new ArrayList<>();

    private int protocol = 2;
    private int next;
    private long stringBytes;
    private boolean failed;

    void start(int version) {
        protocol = version;
        failed = false;
        next = 0;
        stringBytes = 0;
        clear();
    }

    void clear() {
        boolean large = tokens.size() > KEPT_TOKENS;
        tokens.clear();
        if (large) {
            tokens.trimToSize();
        }
    }

    /** About what the reply holds on the heap. */
    long bytes() {
        return stringBytes + (long) BYTES_PER_TOKEN * tokens.size();
    }

    /** Whether the whole reply is an error. */
    boolean isError() {
        return failed;
    }

    LuaValue take() {
        if (next == tokens.size()) {
            return LuaValue.FALSE;
        }
        Object token = tokens.get(next++);
        if (!(token instanceof Header header)) {
            return (LuaValue) token;
        }
        if (header.shape == Shape.ARRAY || protocol == 2) {
            LuaValue[] items = new LuaValue[header.shape == Shape.MAP ? 2 * header.size : header.size];
            for (int i = 0; i < items.length; i++) {
                items[i] = take();
            }
            return new Table(items);
        }
        Table members = new Table();
        for (int i = 0; i < header.size; i++) {
            members.rawset(take(), header.shape == Shape.MAP ? take() : LuaValue.TRUE);
        }
        return Fields.wrap(header.shape == Shape.MAP ? Fields.MAP : Fields.SET, members);
    }

    @Override
    public int protocol() {
        return protocol;
    }

    @Override
    public void ok() {
        tokens.add(Fields.wrap(Fields.OK, OK));
    }

    @Override
    public void simple(String text) {
        tokens.add(Fields.wrap(Fields.OK, Values.string(text)));
    }

    @Override
    public void error(String codeAndText) {
        failed |= tokens.isEmpty();
        tokens.add(Fields.countedError(codeAndText));
    }

    @Override
    public void integer(long value) {
        tokens.add(Values.number((double) value));
    }

    @Override
    public void bulk(byte[] array, int offset, int length) {
        stringBytes += length;
        tokens.add(Values.copyOf(array, offset, length));
    }

    @Override
    public void nil() {
        tokens.add(protocol == 2 ? LuaValue.FALSE : NIL);
    }

    @Override
    public void nilArray() {
        nil();
    }

    @Override
    public void array(int size) {
        tokens.add(new Header(Shape.ARRAY, size));
    }

    @Override
    public void map(int pairs) {
        tokens.add(new Header(Shape.MAP, pairs));
    }

    @Override
    public void set(int size) {
        tokens.add(new Header(Shape.SET, size));
    }

    @Override
    public void push(int size) {
        array(size);
    }

    @Override
    public void decimal(double value) {
        if (protocol == 2) {
            bulk(Doubles.format(value));
        } else {
            tokens.add(Fields.wrap(Fields.DOUBLE, Values.number(value)));
        }
    }

    @Override
    public void bool(boolean value) {
        if (protocol == 2) {
            integer(value);
        } else {
            tokens.add(LuaValue.valueOf(value));
        }
    }

    @Override
    public void bigNumber(String digits) {
        tokens.add(protocol == 2 ? Values.string(digits) : Fields.wrap(Fields.BIG_NUMBER, Values.string(digits)));
    }

    @Override
    public void verbatim(String format, String text) {
        if (protocol == 2) {
            bulk(text);
            return;
        }
        Table parts = Fields.wrap(Fields.STRING, Values.string(text));
        parts.rawset(Fields.FORMAT, Values.string(format));
        tokens.add(Fields.wrap(Fields.VERBATIM, parts));
    }

    @Override
    public int begin() {
        return tokens.size();
    }

    @Override
    public void endArray(int mark, int size) {
        tokens.add(mark, new Header(Shape.ARRAY, size));
    }

    @Override
    public void endMap(int mark, int pairs) {
        tokens.add(mark, new Header(Shape.MAP, pairs));
    }

    @Override
    public void endSet(int mark, int size) {
        tokens.add(mark, new Header(Shape.SET, size));
    }
}
