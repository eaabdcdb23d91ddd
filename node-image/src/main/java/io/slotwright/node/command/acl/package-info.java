/** AUTH and ACL. */
@NullMarked
package io.slotwright.node.command.acl;

import org.jspecify.annotations.NullMarked;
