/** The kubectl plugin. It reaches a cluster through kubectl alone, so it works wherever that does. */
@NullMarked
package io.slotwright.operator.plugin;

import org.jspecify.annotations.NullMarked;
