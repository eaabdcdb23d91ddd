/** Netty: event loops, listening sockets, and the connection that turns a client's bytes into commands. */
@NullMarked
package io.slotwright.node.net;

import org.jspecify.annotations.NullMarked;
