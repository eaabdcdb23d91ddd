/** The Redis protocol, versions 2 and 3: requests in, replies out. */
@NullMarked
package io.slotwright.node.resp;

import org.jspecify.annotations.NullMarked;
