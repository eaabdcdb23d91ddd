/** What a spec means for a node: its options, its config file and its users. */
@NullMarked
package io.slotwright.operator.settings;

import org.jspecify.annotations.NullMarked;
