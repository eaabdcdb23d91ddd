/** Runs members as pods: the reconciler, and the objects that it owns. */
@NullMarked
package io.slotwright.operator.kubernetes;

import org.jspecify.annotations.NullMarked;
