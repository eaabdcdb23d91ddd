package io.slotwright.node.tls;

import io.slotwright.node.config.Config;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import java.util.List;

/** The tls-* options, under Redis's names. */
record TlsOptions(
        Setting<Long> port,
        Identity server,
        Identity client,
        Setting<String> authorityFile,
        Setting<String> authorityFolder,
        Setting<ClientCertificates> clientCertificates,
        Setting<Boolean> cluster,
        Setting<Boolean> replication,
        Setting<String> protocols,
        Setting<String> ciphers,
        Setting<String> cipherSuites,
        Setting<Boolean> preferServerCiphers) {

    /** Whether a client must show a certificate. */
    enum ClientCertificates {
        YES,
        NO,
        OPTIONAL
    }

    /** The files by which this node proves who it is. */
    record Identity(Setting<String> certificateFile, Setting<String> keyFile, Setting<String> passphrase) {
        static Identity declare(Config config, String prefix) {
            return new Identity(
                    config.text(prefix + "cert-file", ""),
                    config.text(prefix + "key-file", ""),
                    config.text(prefix + "key-file-pass", "").secret());
        }

        boolean isGiven() {
            return !certificateFile.get().isEmpty() || !keyFile.get().isEmpty();
        }
    }

    static TlsOptions declare(Config config) {
        return new TlsOptions(
                config.number("tls-port", 0, 0, 65535).fixed(),
                Identity.declare(config, "tls-"),
                Identity.declare(config, "tls-client-"),
                config.text("tls-ca-cert-file", ""),
                config.text("tls-ca-cert-dir", ""),
                config.choice("tls-auth-clients", ClientCertificates.YES),
                config.bool("tls-cluster", false).fixed(),
                config.bool("tls-replication", false),
                config.declareWords("tls-protocols", "", Formats.TEXT),
                config.text("tls-ciphers", ""),
                config.text("tls-ciphersuites", ""),
                config.bool("tls-prefer-server-ciphers", false));
    }

    boolean isInUse() {
        return port.get() != 0 || cluster.get() || replication.get();
    }

    /** Those whose change needs new contexts. */
    List<Setting<?>> reloadable() {
        return List.of(
                server.certificateFile,
                server.keyFile,
                server.passphrase,
                client.certificateFile,
                client.keyFile,
                client.passphrase,
                authorityFile,
                authorityFolder,
                clientCertificates,
                replication,
                protocols,
                ciphers,
                cipherSuites,
                preferServerCiphers);
    }
}
