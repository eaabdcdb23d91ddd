/** Runs commands: their table, clients, locking, admission, blocking, and the hooks that other parts plug into. */
@NullMarked
package io.slotwright.node.engine;

import org.jspecify.annotations.NullMarked;
