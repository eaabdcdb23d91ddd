/** The commands that say how a key is stored. */
@NullMarked
package io.slotwright.node.command.object;

import org.jspecify.annotations.NullMarked;
