/** The commands of streams and their consumer groups. */
@NullMarked
package io.slotwright.node.command.stream;

import org.jspecify.annotations.NullMarked;
