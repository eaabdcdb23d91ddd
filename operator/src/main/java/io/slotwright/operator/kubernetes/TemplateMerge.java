package io.slotwright.operator.kubernetes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.stream.IntStream;

/** Lays the user's partial pod template over ours: maps merge by key, named items by name, and the rest is replaced. */
final class TemplateMerge {
    private TemplateMerge() {}

    static JsonNode merge(JsonNode base, JsonNode overlay) {
        if (base instanceof ObjectNode object && overlay.isObject()) {
            ObjectNode merged = object.deepCopy();
            overlay.forEachEntry((key, value) -> merged.set(key, merge(object.path(key), value)));
            return merged;
        }
        if (base instanceof ArrayNode list && overlay.isArray() && named(list) && named(overlay)) {
            ArrayNode merged = list.deepCopy();
            for (JsonNode item : overlay) {
                IntStream.range(0, list.size())
                        .filter(i -> list.get(i).get("name").equals(item.get("name")))
                        .findFirst()
                        .ifPresentOrElse(i -> merged.set(i, merge(list.get(i), item)), () -> merged.add(item));
            }
            return merged;
        }
        return overlay;
    }

    private static boolean named(JsonNode list) {
        return list.valueStream().allMatch(item -> item.has("name"));
    }
}
