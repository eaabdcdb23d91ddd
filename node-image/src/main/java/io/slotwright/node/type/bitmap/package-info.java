/** Strings seen as bits, the highest bit of the first byte first. */
@NullMarked
package io.slotwright.node.type.bitmap;

import org.jspecify.annotations.NullMarked;
