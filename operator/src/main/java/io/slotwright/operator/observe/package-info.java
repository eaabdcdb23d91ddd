/** What is there now: the members that the platform runs, and what each node says of itself. */
@NullMarked
package io.slotwright.operator.observe;

import org.jspecify.annotations.NullMarked;
