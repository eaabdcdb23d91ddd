/** Streams: logs of entries in the order of their ids, and the consumer groups that read them. */
@NullMarked
package io.slotwright.node.type.stream;

import org.jspecify.annotations.NullMarked;
