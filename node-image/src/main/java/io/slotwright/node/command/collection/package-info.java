/** What the commands of hashes, lists, sets and sorted sets have in common. */
@NullMarked
package io.slotwright.node.command.collection;

import org.jspecify.annotations.NullMarked;
