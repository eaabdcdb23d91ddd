/** Runs the Sentinel core in a server: its connections, its file, its scripts and the SENTINEL command. */
@NullMarked
package io.slotwright.node.watch;

import org.jspecify.annotations.NullMarked;
