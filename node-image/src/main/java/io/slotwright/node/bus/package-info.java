/** Runs the cluster core in a server: its sockets and file, the routing of commands, and the CLUSTER command. */
@NullMarked
package io.slotwright.node.bus;

import org.jspecify.annotations.NullMarked;
