/** The custom resources. The CRDs and their reference are generated from these fields. */
@NullMarked
package io.slotwright.operator.api;

import org.jspecify.annotations.NullMarked;
