package io.slotwright.node.tls;

import static java.util.Objects.requireNonNull;

import io.netty.handler.ssl.SslHandler;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.net.Network;
import java.io.IOException;
import java.net.Socket;
import java.util.concurrent.atomic.AtomicBoolean;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLSocket;
import org.jspecify.annotations.Nullable;

/**
 * Serves tls-port, and secures the links that other parts of the server make. As in Redis, a peer is trusted if a
 * configured authority signed its certificate; its name is not checked, since nodes reach each other by address.
 */
public final class Tls implements Feature {
    private static final int TICKS_PER_CHECK = 10;
    private static final long HANDSHAKE_TIMEOUT_MS = 30_000;

    private final Engine engine;
    private final Network network;
    private final TlsOptions options;
    private final AtomicBoolean checking = new AtomicBoolean();
    private volatile @Nullable Contexts contexts;
    private @Nullable PemFiles loaded;
    private String lastComplaint = "";
    private long ticks;

    public Tls(Engine engine, Network network) {
        this.engine = engine;
        this.network = network;
        options = TlsOptions.declare(engine.config());
        options.reloadable().forEach(setting -> setting.onChange(unused -> loadFiles()));
        engine.info().add("Server", fields -> {
            Contexts current = contexts;
            if (current != null) {
                fields.put("tls_certificate_expires_at", current.expiry().getEpochSecond());
            }
        });
    }

    /** The port of TLS clients, or 0. */
    public int port() {
        return options.port().get().intValue();
    }

    /** Whether the bus and MIGRATE use TLS. */
    public boolean forCluster() {
        return options.cluster().get();
    }

    /** Whether links to a primary, and a sentinel's links, use TLS. */
    public boolean forReplication() {
        return options.replication().get();
    }

    /** For a connection from another node, which must show a certificate. */
    public SslHandler newPeerAcceptor() {
        return handler(contexts().accepting(TlsOptions.ClientCertificates.YES));
    }

    /** For a connection to another node. */
    public SslHandler newConnector() {
        return handler(contexts().connecting());
    }

    /** Does the handshake on a socket that is connected to another node, within the socket's read timeout. */
    public Socket secure(Socket connected) throws IOException {
        SSLSocket socket = contexts().connecting(connected);
        socket.startHandshake();
        return socket;
    }

    private static SslHandler handler(SSLEngine sslEngine) {
        SslHandler handler = new SslHandler(sslEngine);
        handler.setHandshakeTimeoutMillis(HANDSHAKE_TIMEOUT_MS);
        return handler;
    }

    private Contexts contexts() {
        Contexts current = contexts;
        if (current == null) {
            loadFiles();
            return requireNonNull(contexts, "TLS is not configured");
        }
        return current;
    }

    @Override
    public void open() throws IOException {
        loadFiles();
        if (port() != 0) {
            network.listenForClients(
                    port(),
                    channel -> channel.pipeline()
                            .addFirst(handler(contexts()
                                    .accepting(options.clientCertificates().get()))));
        }
    }

    private synchronized void loadFiles() {
        if (options.isInUse()) {
            use(PemFiles.read(options, engine.options()));
        }
    }

    private void use(PemFiles files) {
        contexts = new Contexts(files, options);
        loaded = files;
    }

    @Override
    public void tick(long nowMs) {
        if (contexts != null && ++ticks % TICKS_PER_CHECK == 0 && checking.compareAndSet(false, true)) {
            engine.runOnWorker(unused -> reloadIfRenewed());
        }
    }

    /** Files that are half written, or do not match, leave the last good ones in use. */
    private synchronized void reloadIfRenewed() {
        try {
            PemFiles files = PemFiles.read(options, engine.options());
            if (!files.equals(loaded)) {
                use(files);
                Log.notice("Loaded renewed TLS files; the certificate expires at "
                        + contexts().expiry());
            }
            lastComplaint = "";
        } catch (CommandException e) {
            if (!e.reason().equals(lastComplaint)) {
                lastComplaint = e.reason();
                Log.warning("Keeping the TLS certificate in use: " + lastComplaint);
            }
        } finally {
            checking.set(false);
        }
    }
}
