/** SORT, which orders a list, set or sorted set by its elements or by other keys. */
@NullMarked
package io.slotwright.node.command.sort;

import org.jspecify.annotations.NullMarked;
