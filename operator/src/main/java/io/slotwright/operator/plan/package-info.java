/** Pure functions from a spec and an observation to the next bounded, repeatable steps. */
@NullMarked
package io.slotwright.operator.plan;

import org.jspecify.annotations.NullMarked;
