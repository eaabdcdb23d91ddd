/** Redis's RDB format: snapshot files, full-sync payloads and DUMP values, read defensively and written for Redis 7.0. */
@NullMarked
package io.slotwright.node.rdb;

import org.jspecify.annotations.NullMarked;
