package io.slotwright.operator.kubernetes;

import java.util.Set;

/**
 * How the operator was installed.
 *
 * @param namespaces those to watch; none means all
 * @param jobImage the operator's own image, in which backups, restores and imports run
 */
public record Installation(
        Set<String> namespaces, String nodeImage, String nodePullPolicy, String jobImage, boolean leaderElection) {}
