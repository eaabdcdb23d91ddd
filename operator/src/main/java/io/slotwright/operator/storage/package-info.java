/** Where backups lie: a bucket or a folder. */
@NullMarked
package io.slotwright.operator.storage;

import org.jspecify.annotations.NullMarked;
