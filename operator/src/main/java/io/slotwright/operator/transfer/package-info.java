/** Backup, restore and live import. Each runs as a process of its own, and knows nothing of Kubernetes. */
@NullMarked
package io.slotwright.operator.transfer;

import org.jspecify.annotations.NullMarked;
