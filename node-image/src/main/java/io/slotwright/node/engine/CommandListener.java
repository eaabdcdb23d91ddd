package io.slotwright.node.engine;

/** Hears of each command that runs, nested ones too, on its thread and under its locks. */
public interface CommandListener {
    default void starting(Call call) {}

    default void finished(Call call) {}
}
