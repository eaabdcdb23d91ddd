/** The commands of sorted sets. */
@NullMarked
package io.slotwright.node.command.zset;

import org.jspecify.annotations.NullMarked;
