/** Lists of strings. */
@NullMarked
package io.slotwright.node.type.list;

import org.jspecify.annotations.NullMarked;
