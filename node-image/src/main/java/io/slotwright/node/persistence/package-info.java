/** Keeps the data on disk: RDB snapshots, the append-only file, and loading either at start. */
@NullMarked
package io.slotwright.node.persistence;

import org.jspecify.annotations.NullMarked;
