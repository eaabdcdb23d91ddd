package io.slotwright.node.config;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** One option and its current value, readable from any thread. */
public final class Setting<T> {
    private final String name;
    private final Format<T> format;
    private final String defaultText;
    private final boolean multiWord;
    private final List<Consumer<T>> listeners = new CopyOnWriteArrayList<>();
    private volatile T value;
    private boolean given;
    private boolean fixed;
    private boolean secret;
    private boolean guarded;

    Setting(String name, Format<T> format, String defaultText, boolean multiWord) {
        this.name = name;
        this.format = format;
        this.multiWord = multiWord;
        value = format.parse(defaultText);
        this.defaultText = format.show(value);
    }

    public String name() {
        return name;
    }

    public T get() {
        return value;
    }

    public String text() {
        return format.show(value);
    }

    /** Changes the value on the server's own behalf, without calling listeners. */
    public void assume(T newValue) {
        value = newValue;
    }

    /** Whether a file, a flag or CONFIG SET has named it. */
    public boolean wasGiven() {
        return given;
    }

    /** CONFIG SET may not change it. */
    public Setting<T> fixed() {
        fixed = true;
        return this;
    }

    /** Kept out of the slow log. */
    public Setting<T> secret() {
        secret = true;
        return this;
    }

    /** Names a file that the server writes, so CONFIG SET needs enable-protected-configs. */
    public Setting<T> guarded() {
        guarded = true;
        return this;
    }

    /**
     * Called after CONFIG SET has changed the value, on a worker thread that holds no lock of the store (inside a
     * transaction it holds them all). A {@link CommandException} undoes the whole CONFIG SET.
     */
    public Setting<T> onChange(Consumer<T> listener) {
        listeners.add(listener);
        return this;
    }

    /** As {@link #onChange}, and once now. */
    public Setting<T> follow(Consumer<T> listener) {
        listener.accept(value);
        return onChange(listener);
    }

    public boolean isFixed() {
        return fixed;
    }

    public boolean isSecret() {
        return secret;
    }

    public boolean isGuarded() {
        return guarded;
    }

    boolean isMultiWord() {
        return multiWord;
    }

    boolean isDefault() {
        return text().equals(defaultText);
    }

    /** Takes a new value, and returns what puts the old one back. */
    Runnable change(String text) {
        T old = value;
        value = format.update(old, text);
        given = true;
        return () -> value = old;
    }

    void announce() {
        listeners.forEach(listener -> listener.accept(value));
    }
}
