package io.slotwright.node.tls;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Words;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** Everything that a handshake needs, checked and ready. Connections keep the contexts that they began with. */
final class Contexts {
    private static final char[] NO_PASSWORD = {};

    private final SSLContext server;
    private final SSLContext client;
    private final String[] protocols;
    private final String[] suites;
    private final boolean preferServerCiphers;
    private final Instant expiry;

    /** Throws a CommandException that names the option at fault. */
    Contexts(PemFiles files, TlsOptions options) {
        boolean verifiesPeers = options.cluster().get()
                || options.replication().get()
                || options.clientCertificates().get() != TlsOptions.ClientCertificates.NO;
        if (verifiesPeers && files.authorities().isEmpty()) {
            throw CommandException.error(
                    "tls-cluster, tls-replication and tls-auth-clients need tls-ca-cert-file or tls-ca-cert-dir");
        }
        try {
            TrustManager[] trust = trust(files.authorities());
            server = context(files.server(), trust);
            client = files.client().equals(files.server()) ? server : context(files.client(), trust);
        } catch (GeneralSecurityException | IOException e) {
            throw CommandException.error("cannot set up TLS: " + e.getMessage());
        }
        protocols = Ciphers.protocols(options.protocols().get());
        suites = Ciphers.suites(options, server.getDefaultSSLParameters().getCipherSuites());
        preferServerCiphers = options.preferServerCiphers().get();
        expiry = files.server().chain().certificates().getFirst().getNotAfter().toInstant();
    }

    private static TrustManager[] trust(List<PemFiles.Text> authorities) throws GeneralSecurityException, IOException {
        KeyStore store = emptyStore();
        for (PemFiles.Text file : authorities) {
            for (X509Certificate certificate : file.certificates()) {
                store.setCertificateEntry("authority-" + store.size(), certificate);
            }
        }
        TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
        factory.init(store);
        return factory.getTrustManagers();
    }

    private static SSLContext context(PemFiles.Pair pair, TrustManager[] trust)
            throws GeneralSecurityException, IOException {
        List<X509Certificate> chain = pair.chain().certificates();
        PrivateKey key;
        try {
            key = Pem.privateKey(
                    pair.key().contents(), Words.decode(pair.passphrase().get()), chain.getFirst());
        } catch (GeneralSecurityException e) {
            throw pair.key().error(e);
        }
        KeyStore store = emptyStore();
        store.setKeyEntry("node", key, NO_PASSWORD, chain.toArray(new X509Certificate[0]));
        KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
        keys.init(store, NO_PASSWORD);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), trust, null);
        return context;
    }

    /** It never leaves memory, and PKCS#12 would spend start-up time on encrypting the key. */
    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }

    Instant expiry() {
        return expiry;
    }

    SSLEngine accepting(TlsOptions.ClientCertificates certificates) {
        SSLParameters parameters = parameters();
        if (certificates == TlsOptions.ClientCertificates.YES) {
            parameters.setNeedClientAuth(true);
        } else {
            parameters.setWantClientAuth(certificates == TlsOptions.ClientCertificates.OPTIONAL);
        }
        SSLEngine engine = server.createSSLEngine();
        engine.setUseClientMode(false);
        engine.setSSLParameters(parameters);
        return engine;
    }

    SSLEngine connecting() {
        SSLEngine engine = client.createSSLEngine();
        engine.setUseClientMode(true);
        engine.setSSLParameters(parameters());
        return engine;
    }

    SSLSocket connecting(Socket connected) throws IOException {
        SSLSocket socket = (SSLSocket) client.getSocketFactory()
                .createSocket(connected, connected.getInetAddress().getHostAddress(), connected.getPort(), true);
        socket.setSSLParameters(parameters());
        return socket;
    }

    private SSLParameters parameters() {
        SSLParameters parameters = new SSLParameters(suites, protocols);
        parameters.setUseCipherSuitesOrder(preferServerCiphers);
        return parameters;
    }
}
