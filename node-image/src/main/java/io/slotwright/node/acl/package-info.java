/** Users, their passwords and what they may do: Redis's ACLs, requirepass and protected mode. */
@NullMarked
package io.slotwright.node.acl;

import org.jspecify.annotations.NullMarked;
