/** The health port: probes and Prometheus metrics over HTTP. */
@NullMarked
package io.slotwright.node.monitoring;

import org.jspecify.annotations.NullMarked;
