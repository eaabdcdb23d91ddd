package io.slotwright.node.effect;

import io.slotwright.node.base.Ids;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A point in a replication stream: data that is said to be there has had exactly the effects up to the offset. */
public record History(String id, long offset, int database) {
    private static final Pattern ID = Pattern.compile("[0-9a-f]{40}");

    public static History fresh(long offset) {
        return new History(Ids.random(), offset, 0);
    }

    /** Null unless all three are well formed. */
    public static @Nullable History parse(String id, String offset, String database) {
        long parsedOffset = Longs.parseOrMin(Slice.of(offset));
        long parsedDatabase = Longs.parseOrMin(Slice.of(database));
        boolean sound = isId(id) && parsedOffset >= 0 && parsedDatabase >= 0 && parsedDatabase <= Integer.MAX_VALUE;
        return sound ? new History(id, parsedOffset, (int) parsedDatabase) : null;
    }

    public static boolean isId(String text) {
        return ID.matcher(text).matches();
    }
}
