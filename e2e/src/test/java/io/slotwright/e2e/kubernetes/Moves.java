package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;

/** Stops a move of slots halfway. A real move is over too soon to be caught by looking. */
final class Moves {
    private static final String OPERATOR = "slotwright-operator";

    private Moves() {}

    /** From now on the operator can open this node's slots, but not move their keys. */
    static void hold(Cache cache, Pod source) {
        cache.ask(source, jedis -> jedis.aclSetUser(OPERATOR, "-migrate"));
    }

    static void awaitHalfMoved(Cache cache, Pod source) {
        patiently().until(() -> cache.myself(source).contains("->-"));
    }

    static void release(Cache cache, Pod source) {
        cache.ask(source, jedis -> jedis.aclSetUser(OPERATOR, "+migrate"));
    }
}
