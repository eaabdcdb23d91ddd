/** Blocking connections from this node to the client port of another server. */
@NullMarked
package io.slotwright.node.link;

import org.jspecify.annotations.NullMarked;
