/** HyperLogLog sketches, byte for byte as Redis stores them in a string. */
@NullMarked
package io.slotwright.node.type.hyperloglog;

import org.jspecify.annotations.NullMarked;
