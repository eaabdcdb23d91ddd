/** Sets of strings. */
@NullMarked
package io.slotwright.node.type.set;

import org.jspecify.annotations.NullMarked;
