package io.slotwright.node.script.lua;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaDouble;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/**
 * A Lua table: a list for the keys 1 to n, then all other keys in the order of insertion.
 *
 * <p>The list never ends in nil and the key after it is never among the others, so its size is the table's length. A
 * removed entry keeps its key until the next growth, so that a traversal may remove as it goes. A frozen table is safe
 * to share between threads.
 */
public final class Table extends LuaValue {
    private static final int MAX_SCANNED_ENTRIES = 8;
    private static final int[] NO_INDEX = {};

    private LuaValue[] list;
    private int length;
    /** Keys at even positions, each followed by its value. */
    private LuaValue[] entries = NOVALS;

    private int entriesEnd;
    /** Open addressing; holds an entry's position plus one. Empty while a scan is faster. */
    private int[] index = NO_INDEX;

    private @Nullable Table metatable;
    private boolean frozen;

    public Table() {
        list = NOVALS;
    }

    /** A list that takes ownership of the array. */
    public Table(LuaValue[] items) {
        list = items;
        length = items.length;
        trim();
    }

    @Override
    public int type() {
        return TTABLE;
    }

    @Override
    public String typename() {
        return "table";
    }

    @Override
    public int rawlen() {
        return length;
    }

    public @Nullable Table metatable() {
        return metatable;
    }

    public Table withMetatable(@Nullable Table replacement) {
        requireWritable();
        metatable = replacement;
        return this;
    }

    /** Makes this table, its metatable and every table in them read-only. */
    public Table freeze() {
        if (!frozen) {
            frozen = true;
            forEach((key, value) -> {
                if (value instanceof Table nested) {
                    nested.freeze();
                }
            });
            if (metatable != null) {
                metatable.freeze();
            }
        }
        return this;
    }

    /** For the owner of a frozen table that no other thread sees: gives a key that it has another value. */
    public void rebind(LuaValue key, LuaValue value) {
        entries[find(key) + 1] = value;
    }

    public boolean isFrozen() {
        return frozen;
    }

    @Override
    public LuaValue rawget(int key) {
        if (key > 0 && key <= length) {
            return list[key - 1];
        }
        return entriesEnd == 0 ? NIL : entry(LuaInteger.valueOf(key));
    }

    @Override
    public LuaValue rawget(LuaValue key) {
        return key instanceof LuaInteger integer ? rawget(integer.v) : entry(key);
    }

    @Override
    public void rawset(int key, LuaValue value) {
        requireWritable();
        if (key > 0 && key <= length) {
            list[key - 1] = value;
            trim();
        } else if (key != length + 1) {
            putEntry(LuaInteger.valueOf(key), value);
        } else if (!value.isnil()) {
            push(value);
            absorbSuccessors();
        }
    }

    @Override
    public void rawset(LuaValue key, LuaValue value) {
        if (key instanceof LuaInteger integer) {
            rawset(integer.v, value);
        } else {
            requireWritable();
            putEntry(key, value);
        }
    }

    public Table with(String key, LuaValue value) {
        rawset(Values.string(key), value);
        return this;
    }

    public Table define(String name, Builtin.Body body) {
        return with(name, new Builtin(name, body));
    }

    /** Stores a constructor's items from key {@code first} on. Nils between them count towards the length. */
    void setItems(int first, LuaValue[] items, int from, int count) {
        while (length < first - 1 + count) {
            push(takeEntry(length + 1));
        }
        System.arraycopy(items, from, list, first - 1, count);
        absorbSuccessors();
        trim();
    }

    /** The key and value after this key, nil at the end, or null if the key was never here. */
    public @Nullable Varargs after(LuaValue key) {
        int listFrom = 0;
        int entriesFrom = 0;
        if (key instanceof LuaInteger integer && integer.v > 0 && integer.v <= length) {
            listFrom = integer.v;
        } else if (!key.isnil()) {
            int position = find(key);
            boolean trimmedAway = key instanceof LuaInteger integer && integer.v > 0 && integer.v <= list.length;
            if (position < 0 && !trimmedAway) {
                return null;
            }
            listFrom = length;
            entriesFrom = position < 0 ? 0 : position + 2;
        }
        for (int i = listFrom; i < length; i++) {
            if (!list[i].isnil()) {
                return varargsOf(LuaInteger.valueOf(i + 1), list[i]);
            }
        }
        for (int i = entriesFrom; i < entriesEnd; i += 2) {
            if (!entries[i + 1].isnil()) {
                return varargsOf(entries[i], entries[i + 1]);
            }
        }
        return NIL;
    }

    public void forEach(BiConsumer<LuaValue, LuaValue> visitor) {
        for (int i = 0; i < length; i++) {
            if (!list[i].isnil()) {
                visitor.accept(LuaInteger.valueOf(i + 1), list[i]);
            }
        }
        for (int i = 0; i < entriesEnd; i += 2) {
            if (!entries[i + 1].isnil()) {
                visitor.accept(entries[i], entries[i + 1]);
            }
        }
    }

    /** Whether it has never had a key outside its list. */
    public boolean isList() {
        return entriesEnd == 0;
    }

    public int pairCount() {
        int[] count = {0};
        forEach((key, value) -> count[0]++);
        return count[0];
    }

    private void requireWritable() {
        if (frozen) {
            throw new LuaFault("Attempt to modify a readonly table");
        }
    }

    private void push(LuaValue value) {
        if (length == list.length) {
            list = Arrays.copyOf(list, admit(Math.max(4, 2 * length)));
        }
        list[length++] = value;
    }

    private void trim() {
        while (length > 0 && list[length - 1].isnil()) {
            length--;
        }
    }

    private void absorbSuccessors() {
        for (LuaValue next = takeEntry(length + 1); !next.isnil(); next = takeEntry(length + 1)) {
            push(next);
        }
    }

    /** Removes an entry with its key, since the key is about to live in the list. */
    private LuaValue takeEntry(int key) {
        int position = entriesEnd == 0 ? -1 : find(LuaInteger.valueOf(key));
        if (position < 0) {
            return NIL;
        }
        LuaValue value = entries[position + 1];
        entries[position] = NIL;
        entries[position + 1] = NIL;
        return value;
    }

    private LuaValue entry(LuaValue key) {
        int position = find(key);
        return position < 0 ? NIL : entries[position + 1];
    }

    private void putEntry(LuaValue key, LuaValue value) {
        int position = find(key);
        if (position >= 0) {
            entries[position + 1] = value;
        } else if (!value.isnil()) {
            if (entriesEnd == entries.length) {
                grow();
            }
            addEntry(key, value);
        }
    }

    private int find(LuaValue key) {
        if (index.length == 0) {
            for (int i = 0; i < entriesEnd; i += 2) {
                if (Values.same(key, entries[i])) {
                    return i;
                }
            }
            return -1;
        }
        for (int slot = home(key); index[slot] != 0; slot = (slot + 1) & (index.length - 1)) {
            if (Values.same(key, entries[index[slot] - 1])) {
                return index[slot] - 1;
            }
        }
        return -1;
    }

    private void addEntry(LuaValue key, LuaValue value) {
        if (index.length > 0) {
            int slot = home(key);
            while (index[slot] != 0) {
                slot = (slot + 1) & (index.length - 1);
            }
            index[slot] = entriesEnd + 1;
        }
        entries[entriesEnd++] = key;
        entries[entriesEnd++] = value;
    }

    private int home(LuaValue key) {
        // LuaJ hashes a double by its low bits alone, which are zero for most large whole numbers.
        int hash = key instanceof LuaDouble ? Double.hashCode(key.todouble()) : key.hashCode();
        return (hash * 0x9E3779B9) >>> Integer.numberOfLeadingZeros(index.length - 1);
    }

    private void grow() {
        LuaValue[] old = entries;
        int live = 0;
        for (int i = 1; i < old.length; i += 2) {
            live += old[i].isnil() ? 0 : 1;
        }
        int capacity = Math.max(2, Integer.highestOneBit(live + live / 2) * 2);
        entries = new LuaValue[admit(2 * capacity)];
        index = capacity > MAX_SCANNED_ENTRIES ? new int[2 * capacity] : NO_INDEX;
        entriesEnd = 0;
        for (int i = 0; i < old.length; i += 2) {
            if (!old[i + 1].isnil()) {
                addEntry(old[i], old[i + 1]);
            }
        }
    }

    private static int admit(int slots) {
        if (slots < 0 || slots > 1 << 28) {
            throw new Abort("table overflow");
        }
        if (slots >= Headroom.LARGE_BYTES / Long.BYTES) {
            Headroom.require((long) slots * Long.BYTES);
        }
        return slots;
    }
}
