/** The commands that see strings as bits. */
@NullMarked
package io.slotwright.node.command.bitmap;

import org.jspecify.annotations.NullMarked;
