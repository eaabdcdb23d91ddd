/** Commands that inspect, configure and stop the server. */
@NullMarked
package io.slotwright.node.command.admin;

import org.jspecify.annotations.NullMarked;
