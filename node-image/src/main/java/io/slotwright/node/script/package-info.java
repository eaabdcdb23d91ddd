/** Runs Lua scripts and functions against the store: the redis library, the script cache and function libraries. */
@NullMarked
package io.slotwright.node.script;

import org.jspecify.annotations.NullMarked;
