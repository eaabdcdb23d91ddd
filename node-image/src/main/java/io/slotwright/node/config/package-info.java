/** Options: reading redis.conf and flags, changing them while running, and writing the file back. */
@NullMarked
package io.slotwright.node.config;

import org.jspecify.annotations.NullMarked;
