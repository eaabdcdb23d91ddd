/** Connections to nodes, over RESP. */
@NullMarked
package io.slotwright.operator.link;

import org.jspecify.annotations.NullMarked;
