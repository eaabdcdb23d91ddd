/** The commands of HyperLogLog sketches. */
@NullMarked
package io.slotwright.node.command.hyperloglog;

import org.jspecify.annotations.NullMarked;
