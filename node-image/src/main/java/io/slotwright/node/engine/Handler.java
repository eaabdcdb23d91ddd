package io.slotwright.node.engine;

/** The code of a command. It validates before it changes anything, and refuses by throwing a CommandException. */
@FunctionalInterface
public interface Handler {
    void run(Call call);
}
