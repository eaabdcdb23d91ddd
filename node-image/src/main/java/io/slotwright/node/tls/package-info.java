/** Certificates and keys from PEM files, and the TLS contexts of the client port, the bus and replication. */
@NullMarked
package io.slotwright.node.tls;

import org.jspecify.annotations.NullMarked;
