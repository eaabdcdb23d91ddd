package io.slotwright.node.engine;

/** A condition under which clients' commands are refused, such as a full disk or too few followers. */
@FunctionalInterface
public interface Gate {
    /** Throws the refusal. Also called for each command of a transaction or script, under their locks. */
    void admit(Client client, Command command);
}
