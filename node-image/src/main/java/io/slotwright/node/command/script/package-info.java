/** EVAL, SCRIPT, FCALL and FUNCTION. */
@NullMarked
package io.slotwright.node.command.script;

import org.jspecify.annotations.NullMarked;
