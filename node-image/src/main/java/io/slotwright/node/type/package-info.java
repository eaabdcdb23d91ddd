/** What the collection types share: the packed layout of small values and the hash table of large ones. */
@NullMarked
package io.slotwright.node.type;

import org.jspecify.annotations.NullMarked;
