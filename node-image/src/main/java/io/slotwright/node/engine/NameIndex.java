package io.slotwright.node.engine;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.Slice;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds a command by its name in any letter case, without allocating. Filled before the server starts. */
final class NameIndex {
    private static final int MAX_NAME_BYTES = 256;

    private record Named(Slice name, Command command) {}

    private final Map<String, Command> byName = new LinkedHashMap<>();
    private @Nullable Named[] table = new Named[1];

    boolean isEmpty() {
        return table.length == 1;
    }

    List<Command> all() {
        return List.copyOf(byName.values());
    }

    void put(String name, Command command) {
        Check.that(byName.put(name, command) == null, command + " is declared once");
        if (byName.size() * 4 > table.length) {
            rebuild();
        } else {
            place(name, command);
        }
    }

    void remove(String name) {
        byName.remove(name);
        rebuild();
    }

    private void rebuild() {
        table = new Named[Integer.highestOneBit(byName.size() + 1) * 8];
        byName.forEach(this::place);
    }

    private void place(String name, Command command) {
        Slice bytes = Slice.of(name);
        int at = hash(bytes) & (table.length - 1);
        while (table[at] != null) {
            at = (at + 1) & (table.length - 1);
        }
        table[at] = new Named(bytes, command);
    }

    @Nullable
    Command find(Slice name) {
        if (name.length() > MAX_NAME_BYTES) {
            return null;
        }
        for (int at = hash(name) & (table.length - 1); ; at = (at + 1) & (table.length - 1)) {
            Named candidate = table[at];
            if (candidate == null) {
                return null;
            }
            if (spells(name, candidate.name.array())) {
                return candidate.command;
            }
        }
    }

    private static boolean spells(Slice name, byte[] lowerCase) {
        if (name.length() != lowerCase.length) {
            return false;
        }
        byte[] array = name.array();
        for (int i = 0; i < lowerCase.length; i++) {
            if (Slice.lowerCase(array[name.offset() + i]) != lowerCase[i]) {
                return false;
            }
        }
        return true;
    }

    private static int hash(Slice name) {
        byte[] array = name.array();
        int hash = 0;
        for (int i = 0; i < name.length(); i++) {
            hash = hash * 31 + (array[name.offset() + i] | 0x20);
        }
        return hash ^ (hash >>> 9);
    }
}
