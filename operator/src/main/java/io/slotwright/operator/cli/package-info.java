/** The command line of the slotwright program. */
@NullMarked
package io.slotwright.operator.cli;

import org.jspecify.annotations.NullMarked;
