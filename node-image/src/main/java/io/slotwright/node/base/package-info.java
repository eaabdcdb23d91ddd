/** Bytes, numbers, patterns, errors and logging: what every other package stands on. */
@NullMarked
package io.slotwright.node.base;

import org.jspecify.annotations.NullMarked;
