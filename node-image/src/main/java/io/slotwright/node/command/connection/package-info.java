/** Commands about a client's own connection, and about other clients. */
@NullMarked
package io.slotwright.node.command.connection;

import org.jspecify.annotations.NullMarked;
