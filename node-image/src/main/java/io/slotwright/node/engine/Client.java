package io.slotwright.node.engine;

import io.slotwright.node.resp.Reply;
import io.slotwright.node.resp.RespWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One connection's state. Its own thread changes it, or whichever thread runs its command while it is suspended. Flags
 * and attachments are safe from any thread; the rest may be read a little stale, as CLIENT LIST does.
 */
public final class Client {
    /** Only NORMAL clients are checked, routed and paused. */
    public enum Kind {
        NORMAL,
        /** Applies the primary's stream. It sees expired keys, since the primary decides when they go. */
        PRIMARY,
        /** Loads data from disk. It sees expired keys too, and its effects are not logged. */
        LOADER,
        /** Applies another server's data. It sees expired keys too, and its attached {@link Gate} admits each command. */
        IMPORTER,
        /** The server's own work, such as expiry. */
        SYSTEM
    }

    @Nullable
    Transaction transaction;

    @Nullable
    Watched watched;

    volatile @Nullable Suspension suspension;

    @Nullable
    Command lastCommand;

    long lastActiveMs;
    long lastWritePosition;
    long loggedWrites;

    private final long id;
    private final Kind kind;
    private final @Nullable Connection connection;
    private final long createdMs = System.currentTimeMillis();
    private final AtomicInteger flags = new AtomicInteger();
    private final Map<Class<?>, Object> attachments = new ConcurrentHashMap<>(0);
    private final List<Runnable> closeActions = new ArrayList<>(0);
    private volatile boolean closed;
    private int database;
    private int protocol = 2;
    private String name = "";
    private String userName = "default";
    private volatile @Nullable Object user;
    private volatile boolean authenticated;

    Client(long id, Kind kind, @Nullable Connection connection) {
        this.id = id;
        this.kind = kind;
        this.connection = connection;
        lastActiveMs = createdMs;
    }

    public long id() {
        return id;
    }

    public Kind kind() {
        return kind;
    }

    public boolean isNormal() {
        return kind == Kind.NORMAL;
    }

    public boolean hasConnection() {
        return connection != null;
    }

    public Connection connection() {
        return Objects.requireNonNull(connection, "an internal client has no connection");
    }

    public boolean has(ClientFlag flag) {
        return (flags.get() & flag.bit()) != 0;
    }

    /** Whether no flag at all is set, which spares the hot path asking for each. */
    public boolean isPlain() {
        return flags.get() == 0;
    }

    public void set(ClientFlag flag, boolean on) {
        flags.updateAndGet(bits -> on ? bits | flag.bit() : bits & ~flag.bit());
    }

    public int database() {
        return database;
    }

    public void select(int index) {
        database = index;
    }

    public int protocol() {
        return protocol;
    }

    public void setProtocol(int version) {
        protocol = version;
    }

    public String name() {
        return name;
    }

    public void setName(String value) {
        name = value;
    }

    public String userName() {
        return userName;
    }

    /** Whatever the {@link AccessControl} put here. */
    public @Nullable Object user() {
        return user;
    }

    public boolean isAuthenticated() {
        return authenticated;
    }

    public void setUser(String newUserName, Object newUser, boolean isAuthenticated) {
        userName = newUserName;
        user = newUser;
        authenticated = isAuthenticated;
    }

    /** The commands queued since MULTI, or null outside a transaction. */
    public @Nullable Transaction transaction() {
        return transaction;
    }

    public @Nullable Suspension suspension() {
        return suspension;
    }

    public @Nullable Command lastCommand() {
        return lastCommand;
    }

    public long createdMs() {
        return createdMs;
    }

    public long lastActiveMs() {
        return lastActiveMs;
    }

    /** What the effect log returned for this client's latest write, or 0. */
    public long lastWritePosition() {
        return lastWritePosition;
    }

    /** How often this client's effects have been logged. */
    public long loggedWrites() {
        return loggedWrites;
    }

    public <T> @Nullable T attachment(Class<T> type) {
        return type.cast(attachments.get(type));
    }

    /** A feature's own state for this client, made on first use. */
    public <T> T attachment(Class<T> type, Supplier<T> maker) {
        return type.cast(attachments.computeIfAbsent(type, unused -> maker.get()));
    }

    /** Sends a message outside any reply, from any thread. */
    public void push(Consumer<Reply> message) {
        if (connection != null) {
            connection.push(RespWriter.encode(protocol, message));
        }
    }

    /** The action runs once, holding no lock of the store; at once if the client is closed already. */
    public void onClose(Runnable action) {
        synchronized (closeActions) {
            if (!closed) {
                closeActions.add(action);
                return;
            }
        }
        action.run();
    }

    public boolean isClosed() {
        return closed;
    }

    void markClosed() {
        synchronized (closeActions) {
            if (closed) {
                return;
            }
            closed = true;
        }
        closeActions.forEach(Runnable::run);
    }
}
