package io.slotwright.node.engine;

import io.slotwright.node.resp.Args;

/** Finds the keys among a command's words. For a malformed command it finds what it can and throws nothing. */
@FunctionalInterface
public interface KeyFinder {
    void find(Args args, KeyList into);
}
