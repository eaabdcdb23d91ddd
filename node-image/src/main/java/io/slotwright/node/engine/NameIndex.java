package io.slotwright.node.engine;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds a command by its name in any letter case, without allocating. Filled before the server starts. */
final class NameIndex {
    private static final long EVERY_BYTE = 0x0101010101010101L;
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private record Named(long prefix, int length, String name, Command command) {}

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
        long prefix = prefixOf(Slice.of(name));
        int at = home(prefix);
        while (table[at] != null) {
            at = (at + 1) & (table.length - 1);
        }
        table[at] = new Named(prefix, name.length(), name, command);
    }

    @Nullable
    Command find(Slice name) {
        long prefix = prefixOf(name);
        for (int at = home(prefix); ; at = (at + 1) & (table.length - 1)) {
            Named candidate = table[at];
            if (candidate == null) {
                return null;
            }
            if (candidate.prefix == prefix
                    && candidate.length == name.length()
                    && (name.length() <= Long.BYTES || name.is(candidate.name))) {
                return candidate.command;
            }
        }
    }

    private int home(long prefix) {
        return (int) ((prefix * GOLDEN_RATIO) >>> 40) & (table.length - 1);
    }

    /** The first eight bytes in lower case, which are all of most names. */
    private static long prefixOf(Slice name) {
        int length = Math.min(name.length(), Long.BYTES);
        byte[] array = name.array();
        if (length > 0 && array.length - name.offset() >= Long.BYTES) {
            return lowerCase(LittleEndian.getLong(array, name.offset()) & (-1L >>> (Long.SIZE - Byte.SIZE * length)));
        }
        long word = 0;
        for (int i = 0; i < length; i++) {
            word |= (name.byteAt(i) & 0xFFL) << (Byte.SIZE * i);
        }
        return lowerCase(word);
    }

    /** Each sum carries into a byte's top bit if the byte has reached the letter. */
    private static long lowerCase(long word) {
        long ascii = word & (EVERY_BYTE * 0x7F);
        long fromA = ascii + EVERY_BYTE * (0x80 - 'A');
        long pastZ = ascii + EVERY_BYTE * (0x7F - 'Z');
        return word | ((fromA & ~pastZ & ~word & (EVERY_BYTE << 7)) >>> 2);
    }
}
