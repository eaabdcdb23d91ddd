package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.AccessClock;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a snapshot is written.
 *
 * @param aux fields about the file, besides the usual ones
 * @param libraries the source of each function library
 * @param clock if present, each key carries its idle time or frequency
 * @param scratchFolder where records wait that the consumer is not ready for
 */
public record SnapshotOptions(
        Map<String, String> aux,
        List<Slice> libraries,
        boolean compress,
        boolean checksum,
        @Nullable AccessClock clock,
        Path scratchFolder) {}
