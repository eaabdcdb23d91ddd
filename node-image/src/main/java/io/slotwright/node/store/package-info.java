/** The packed keyspace: pages, indexes, locks and snapshots. It knows no commands and no value layouts. */
@NullMarked
package io.slotwright.node.store;

import org.jspecify.annotations.NullMarked;
