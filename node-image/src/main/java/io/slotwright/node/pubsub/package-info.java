/** What the server tells clients unasked: messages, keyspace events, invalidations and MONITOR's feed. */
@NullMarked
package io.slotwright.node.pubsub;

import org.jspecify.annotations.NullMarked;
