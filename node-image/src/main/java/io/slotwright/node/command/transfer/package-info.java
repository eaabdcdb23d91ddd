/** Moving single keys between servers: DUMP, RESTORE and MIGRATE. */
@NullMarked
package io.slotwright.node.command.transfer;

import org.jspecify.annotations.NullMarked;
