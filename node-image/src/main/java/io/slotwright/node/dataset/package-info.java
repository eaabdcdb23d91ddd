/** The data as a whole, as disks and followers need it: cuts, loads, and streams of commands. */
@NullMarked
package io.slotwright.node.dataset;

import org.jspecify.annotations.NullMarked;
