/** Hashes, whose fields may expire one by one. */
@NullMarked
package io.slotwright.node.type.hash;

import org.jspecify.annotations.NullMarked;
