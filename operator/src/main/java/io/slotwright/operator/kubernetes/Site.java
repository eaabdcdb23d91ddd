package io.slotwright.operator.kubernetes;

/**
 * Where the operator finds itself.
 *
 * @param namespace its own
 * @param assignsGroups whether the cluster picks each pod's fsGroup itself and refuses ours, as OpenShift does
 */
public record Site(Installation installation, String namespace, boolean assignsGroups) {}
