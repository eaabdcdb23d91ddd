/** Puts the parts together, and starts and stops them. */
@NullMarked
package io.slotwright.node.server;

import org.jspecify.annotations.NullMarked;
