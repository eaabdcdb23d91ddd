/** Runs members as processes of this machine, from a manifest file. */
@NullMarked
package io.slotwright.operator.local;

import org.jspecify.annotations.NullMarked;
