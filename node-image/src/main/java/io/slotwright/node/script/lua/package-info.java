/**
 * A Lua 5.1 machine. LuaJ compiles the source and supplies strings and numbers. Its own interpreter, tables and
 * libraries follow Lua 5.2, cannot be stopped and run each coroutine on a thread, so this package replaces them.
 */
@NullMarked
package io.slotwright.node.script.lua;

import org.jspecify.annotations.NullMarked;
