/** When a schedule takes a backup, and which backups it deletes. It does no I/O. */
@NullMarked
package io.slotwright.operator.schedule;

import org.jspecify.annotations.NullMarked;
