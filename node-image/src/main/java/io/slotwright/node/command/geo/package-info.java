/** The commands that see sorted sets as places on the globe. */
@NullMarked
package io.slotwright.node.command.geo;

import org.jspecify.annotations.NullMarked;
