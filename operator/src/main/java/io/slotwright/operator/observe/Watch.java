package io.slotwright.operator.observe;

import io.slotwright.operator.link.Address;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one sentinel believes.
 *
 * @param primary null if it monitors nothing
 */
public record Watch(
        @Nullable Address primary,
        long epoch,
        boolean failingOver,
        int quorum,
        long downAfterMs,
        List<Address> followers,
        List<Address> sentinels) {

    public static final Watch NONE = new Watch(null, 0, false, 0, 0, List.of(), List.of());
}
