package io.slotwright.operator.kubernetes;

import java.util.Set;

/**
 * How the operator was installed.
 *
 * @param namespaces those to watch; none means all
 */
public record Installation(Set<String> namespaces, String nodeImage, String nodePullPolicy, boolean leaderElection) {}
