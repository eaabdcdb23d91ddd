/** One round of observe, plan and act, the same on Kubernetes and on local processes. */
@NullMarked
package io.slotwright.operator.act;

import org.jspecify.annotations.NullMarked;
