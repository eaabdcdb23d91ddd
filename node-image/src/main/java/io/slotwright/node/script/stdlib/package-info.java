/** The libraries that Redis gives a script. None of them can reach a file, a class, a socket or a process. */
@NullMarked
package io.slotwright.node.script.stdlib;

import org.jspecify.annotations.NullMarked;
