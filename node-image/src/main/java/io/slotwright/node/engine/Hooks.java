package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;
import io.slotwright.node.effect.EffectLog;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The places where other parts of the server plug into the engine. They are set while the server is constructed. */
public final class Hooks {
    private AccessControl access = AccessControl.OPEN;
    private EffectLog effectLog = EffectLog.NONE;
    private @Nullable Router router;
    private @Nullable Libraries libraries;
    private @Nullable ReplicationControl replication;
    private BiConsumer<Call, Slice> partExpiry = (call, key) -> {};
    private final Registry<Gate> gates = new Registry<>(new Gate[0]);
    private final Registry<Gate> writeGates = new Registry<>(new Gate[0]);
    private final Registry<KeyListener> keyListeners = new Registry<>(new KeyListener[0]);
    private final Registry<CommandListener> commandListeners = new Registry<>(new CommandListener[0]);

    public AccessControl access() {
        return access;
    }

    public void setAccess(AccessControl value) {
        access = value;
    }

    public EffectLog effectLog() {
        return effectLog;
    }

    public void setEffectLog(EffectLog value) {
        effectLog = value;
    }

    public @Nullable Router router() {
        return router;
    }

    public void setRouter(Router value) {
        router = value;
    }

    public @Nullable Libraries libraries() {
        return libraries;
    }

    public void setLibraries(Libraries value) {
        libraries = value;
    }

    public ReplicationControl replication() {
        return Objects.requireNonNull(replication, "this server has no replication");
    }

    public void setReplication(ReplicationControl value) {
        replication = value;
    }

    BiConsumer<Call, Slice> partExpiry() {
        return partExpiry;
    }

    /** What removes the expired fields of a key, under its lock, once {@code LargeValue.nextExpiryMs} has passed. */
    public void setPartExpiry(BiConsumer<Call, Slice> value) {
        partExpiry = value;
    }

    /** For every command. Add a gate only while it may refuse something: an empty registry costs nothing. */
    public Registry<Gate> gates() {
        return gates;
    }

    /** For WRITE commands only. */
    public Registry<Gate> writeGates() {
        return writeGates;
    }

    public Registry<KeyListener> keyListeners() {
        return keyListeners;
    }

    public Registry<CommandListener> commandListeners() {
        return commandListeners;
    }
}
