/** The commands of sets. */
@NullMarked
package io.slotwright.node.command.set;

import org.jspecify.annotations.NullMarked;
