/** The commands of lists. */
@NullMarked
package io.slotwright.node.command.list;

import org.jspecify.annotations.NullMarked;
