/** Takes in another server's snapshots and replication stream, and keeps the keys of chosen slots. */
@NullMarked
package io.slotwright.node.ingest;

import org.jspecify.annotations.NullMarked;
