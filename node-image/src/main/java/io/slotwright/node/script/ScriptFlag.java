package io.slotwright.node.script;

import io.slotwright.node.config.Formats;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a script or function declares about itself. */
public enum ScriptFlag {
    NO_WRITES,
    ALLOW_OOM,
    ALLOW_STALE,
    NO_CLUSTER,
    ALLOW_CROSS_SLOT_KEYS;

    static @Nullable ScriptFlag named(String name) {
        return Stream.of(values())
                .filter(flag -> Formats.spell(flag).equalsIgnoreCase(name))
                .findFirst()
                .orElse(null);
    }
}
