/** The commands of hashes, and of the expiry of their fields. */
@NullMarked
package io.slotwright.node.command.hash;

import org.jspecify.annotations.NullMarked;
