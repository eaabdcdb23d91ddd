package io.slotwright.operator.link;

import io.fabric8.kubernetes.client.internal.CertUtils;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** Builds a TLS context from the PEM files of a {@code kubernetes.io/tls} Secret. */
public final class Certificates {
    /** The key store never leaves memory, but its API insists on a passphrase. */
    private static final String PASSPHRASE = "in-memory";

    private Certificates() {}

    /** Trusts only the authority, and shows the chain. The key is RSA or EC, in PKCS#1, SEC1 or PKCS#8. */
    public static SSLContext context(byte[] authority, byte[] chain, byte[] key)
            throws GeneralSecurityException, IOException {
        CertificateFactory x509 = CertificateFactory.getInstance("X.509");

        String algorithm = x509.generateCertificate(new ByteArrayInputStream(chain))
                .getPublicKey()
                .getAlgorithm();
        KeyStore own = CertUtils.createKeyStore(
                new ByteArrayInputStream(chain),
                new ByteArrayInputStream(key),
                algorithm,
                PASSPHRASE.toCharArray(),
                null,
                null);
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(own, PASSPHRASE.toCharArray());

        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), trusting(authority), null);
        return context;
    }

    public static TrustManager[] trusting(byte[] authority) throws GeneralSecurityException, IOException {
        KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
        trusted.load(null, null);
        for (Certificate each :
                CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(authority))) {
            trusted.setCertificateEntry("ca" + trusted.size(), each);
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trusted);
        return trust.getTrustManagers();
    }
}
