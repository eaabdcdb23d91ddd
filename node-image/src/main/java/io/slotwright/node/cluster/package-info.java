/**
 * The Redis Cluster protocol without I/O: messages and time go into {@link io.slotwright.node.cluster.ClusterCore},
 * and effects come out. Also the two formats that the protocol owns, bus packets and nodes.conf.
 */
@NullMarked
package io.slotwright.node.cluster;

import org.jspecify.annotations.NullMarked;
