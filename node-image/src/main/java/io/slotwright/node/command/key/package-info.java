/** The commands on keys of any type, their expiry, and whole databases. */
@NullMarked
package io.slotwright.node.command.key;

import org.jspecify.annotations.NullMarked;
