package io.slotwright.node.command.transfer;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.tls.Tls;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The connections of MIGRATE. One that has done its work is kept for a while, since a reshard sends thousands. */
final class Targets {
    private static final int MAX_IDLE = 64;
    private static final long KEPT_MS = 10_000;

    private record Idle(PeerSocket socket, long sinceMs) {}

    private final Tls tls;
    private final Map<MigrateRequest.Target, Idle> idle = new ConcurrentHashMap<>();
    private final Set<PeerSocket> open = ConcurrentHashMap.newKeySet();

    Targets(Tls tls) {
        this.tls = tls;
    }

    int idleCount() {
        return idle.size();
    }

    @Nullable
    PeerSocket takeIdle(MigrateRequest.Target target) {
        Idle kept = idle.remove(target);
        return kept == null ? null : kept.socket;
    }

    PeerSocket connect(MigrateRequest.Target target, long timeoutMs) {
        PeerSocket socket = new PeerSocket();
        open.add(socket);
        try {

            socket.connect(target.host(), target.port(), timeoutMs, tls.forCluster() ? tls::secure : plain -> plain);
            return socket;
        } catch (IOException failure) {
            socket.close();
            Log.verbose("MIGRATE cannot connect to " + target.host() + ":" + target.port() + ": " + failure);
            throw new CommandException("IOERR error or timeout connecting to the client");
        }
    }

    void keep(MigrateRequest.Target target, PeerSocket socket) {
        if (idle.size() >= MAX_IDLE || idle.putIfAbsent(target, new Idle(socket, System.currentTimeMillis())) != null) {
            socket.close();
        }
    }

    void closeOverdue(long nowMs) {
        idle.forEach((target, kept) -> {
            if (nowMs - kept.sinceMs > KEPT_MS && idle.remove(target, kept)) {
                kept.socket.close();
            }
        });
        open.forEach(socket -> socket.closeIfStuck(nowMs));
        open.removeIf(PeerSocket::isClosed);
    }

    void closeAll() {
        open.forEach(PeerSocket::close);
    }
}
