/**
 * The Sentinel protocol without I/O: replies, commands and time go into
 * {@link io.slotwright.node.sentinel.SentinelCore}, and effects come out.
 */
@NullMarked
package io.slotwright.node.sentinel;

import org.jspecify.annotations.NullMarked;
