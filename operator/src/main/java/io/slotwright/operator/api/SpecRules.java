package io.slotwright.operator.api;

import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import java.lang.reflect.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The schema's checks, for a spec that no API server has seen. Limits come from the fields' own annotations. */
public final class SpecRules {
    static final String ONE_SHARD = "spec.replicas must be 1: modes Sentinel and Standalone have one shard";
    static final String HIBERNATION = "spec.hibernated needs spec.persistence, or the data would be lost";
    static final String EXTERNAL = "spec.external is only for mode Cluster";
    static final String MODE_FIXED = "spec.mode is fixed at creation";
    static final String VOLUME_FIXED = "spec.persistence.mode cannot change to or from None";

    private SpecRules() {}

    public static void check(ClusterSpec spec) {
        checkFields("spec", spec);
        require(spec.mode == Mode.Cluster || spec.replicas == 1, ONE_SHARD);
        require(!spec.hibernated || spec.persistence.usesVolume(), HIBERNATION);
        require(spec.mode == Mode.Cluster || spec.external == null, EXTERNAL);
    }

    public static void checkChange(ClusterSpec before, ClusterSpec after) {
        require(before.mode == after.mode, MODE_FIXED);
        require(before.persistence.usesVolume() == after.persistence.usesVolume(), VOLUME_FIXED);
    }

    private static void checkFields(String path, @Nullable Object value) {
        if (value instanceof List<?> items) {
            for (int i = 0; i < items.size(); i++) {
                require(items.get(i) != null, path + "[" + i + "] is empty");
                checkFields(path + "[" + i + "]", items.get(i));
            }
        } else if (value != null
                && !(value instanceof Enum)
                && value.getClass().getPackageName().equals(SpecRules.class.getPackageName())) {
            for (Field field : value.getClass().getFields()) {
                checkField(path + "." + field.getName(), field, read(field, value));
            }
        }
    }

    private static void checkField(String path, Field field, @Nullable Object value) {
        require(value != null || field.getAnnotatedType().isAnnotationPresent(Nullable.class), path + " is empty");
        Min min = field.getAnnotation(Min.class);
        Max max = field.getAnnotation(Max.class);
        if (value instanceof Integer number && min != null && max != null) {
            require(
                    number >= min.value() && number <= max.value(),
                    "%s must be from %.0f to %.0f, not %d".formatted(path, min.value(), max.value(), number));
        }
        Pattern pattern = field.getAnnotation(Pattern.class);
        if (value instanceof String text && pattern != null) {
            require(text.matches(pattern.value()), path + " must match " + pattern.value());
        }
        checkFields(path, value);
    }

    private static @Nullable Object read(Field field, Object owner) {
        try {
            return field.get(owner);
        } catch (IllegalAccessException e) {
            throw new LinkageError("a public field is readable", e);
        }
    }

    private static void require(boolean holds, String message) {
        if (!holds) {
            throw new InvalidSpecException(message);
        }
    }
}
