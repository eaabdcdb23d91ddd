/** Sorted sets: members in the order of their scores, and of their bytes where scores tie. */
@NullMarked
package io.slotwright.node.type.zset;

import org.jspecify.annotations.NullMarked;
