package io.slotwright.node.command.sort;

import io.slotwright.node.base.Slice;
import io.slotwright.node.command.hash.LiveFields;
import io.slotwright.node.engine.Call;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import org.jspecify.annotations.Nullable;

/** A pattern of BY or GET: "#" for the element itself, or a key with "*" for the element, then perhaps "->field". */
final class KeyPattern {
    private final String pattern;
    private final int star;
    private final int keyEnd;
    private final @Nullable Slice field;

    KeyPattern(Slice word) {
        pattern = word.text();
        star = pattern.indexOf('*');
        int arrow = pattern.indexOf("->", star + 1);
        boolean hasField = arrow >= 0 && arrow + 2 < pattern.length();
        keyEnd = hasField ? arrow : pattern.length();
        field = hasField ? Slice.of(pattern.substring(arrow + 2)) : null;
    }

    boolean namesKeys() {
        return star >= 0;
    }

    /** A copy of the value, or null if there is none of the right type. Ends the life of the call's entries. */
    @Nullable
    Slice lookUp(Call call, Slice element) {
        if (!namesKeys()) {
            return pattern.equals("#") ? element : null;
        }
        call.releaseEntries();
        Entry entry =
                call.keys().read(Slice.of(pattern.substring(0, star) + element + pattern.substring(star + 1, keyEnd)));
        if (entry == null || entry.type() != (field == null ? ValueType.STRING : ValueType.HASH)) {
            return null;
        }
        Slice value = new Slice();
        if (field == null) {
            return entry.view(value).copy();
        }
        return LiveFields.get(call, entry, field, value) ? value.copy() : null;
    }
}
