/** TLS for clients and for the links between nodes, with certificates that are reloaded when their files change. */
@NullMarked
package io.slotwright.node.tls;

import org.jspecify.annotations.NullMarked;
