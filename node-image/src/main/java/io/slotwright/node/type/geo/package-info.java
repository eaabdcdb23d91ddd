/** Places on the globe as the 52-bit geohashes that Redis keeps as the scores of a sorted set. */
@NullMarked
package io.slotwright.node.type.geo;

import org.jspecify.annotations.NullMarked;
