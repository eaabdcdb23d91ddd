package io.slotwright.e2e.kubernetes;

import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;

/** A certificate authority that writes Secrets as cert-manager does. */
final class Authority {
    private final Path folder;
    final SSLSocketFactory trusting;

    Authority(Path folder) throws IOException, GeneralSecurityException {
        this.folder = folder;
        openssl("req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=authority -keyout ca.key -out ca.crt");
        KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
        store.load(null, null);
        try (InputStream pem = Files.newInputStream(folder.resolve("ca.crt"))) {
            store.setCertificateEntry(
                    "ca", CertificateFactory.getInstance("X.509").generateCertificate(pem));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        trusting = context.getSocketFactory();
    }

    /** The entries of a Secret, with an RSA key in PKCS#1 or an EC key in SEC1. */
    Map<String, String> issue(String commonName, boolean rsa) throws IOException {
        openssl(rsa ? "genrsa -traditional -out tls.key 2048" : "ecparam -genkey -noout -name prime256v1 -out tls.key");
        openssl("req -x509 -key tls.key -CA ca.crt -CAkey ca.key -days 1 -out tls.crt -subj /CN=" + commonName
                + " -addext basicConstraints=CA:false");
        Map<String, String> entries = new HashMap<>();
        for (String name : List.of("ca.crt", "tls.crt", "tls.key")) {
            entries.put(name, Files.readString(folder.resolve(name)));
        }
        return entries;
    }

    /** The subject of the certificate that a node shows now. */
    String shownBy(Pod pod) throws IOException {
        try (SSLSocket socket = (SSLSocket) trusting.createSocket(pod.ip(), 6379)) {
            return ((X509Certificate) socket.getSession().getPeerCertificates()[0])
                    .getSubjectX500Principal()
                    .getName();
        }
    }

    private void openssl(String arguments) {
        Programs.output("sh", "-c", "cd \"$0\" && openssl " + arguments, folder);
    }
}
