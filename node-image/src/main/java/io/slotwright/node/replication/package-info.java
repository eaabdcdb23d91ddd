/** Primaries and followers, by Redis's PSYNC2. */
@NullMarked
package io.slotwright.node.replication;

import org.jspecify.annotations.NullMarked;
