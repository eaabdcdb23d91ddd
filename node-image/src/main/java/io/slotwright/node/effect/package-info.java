/** The ordered log of what commands changed, which feeds followers and the append-only file. */
@NullMarked
package io.slotwright.node.effect;

import org.jspecify.annotations.NullMarked;
