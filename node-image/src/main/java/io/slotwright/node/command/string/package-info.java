/** The commands on strings. */
@NullMarked
package io.slotwright.node.command.string;

import org.jspecify.annotations.NullMarked;
