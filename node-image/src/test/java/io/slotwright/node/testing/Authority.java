package io.slotwright.node.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/** A certificate authority in a folder, run by the openssl program, so that the files are as users' files are. */
public final class Authority {
    private final Path folder;

    public Authority(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        openssl("ecparam -name prime256v1 -genkey -noout -out ca.key");
        openssl("req -x509 -key ca.key -subj /CN=" + folder.getFileName() + " -days 30 -out ca.crt");
    }

    public Path file(String name) {
        return folder.resolve(name);
    }

    /** Writes NAME.key, in SEC1 form, and NAME.crt. */
    public void issue(String name) throws IOException {
        openssl("ecparam -name prime256v1 -genkey -noout -out " + name + ".key");
        sign(name);
    }

    /** Writes NAME.crt for an existing NAME.key. */
    public void sign(String name) throws IOException {
        openssl("req -new -key %1$s.key -passin pass:secret -subj /CN=%1$s -out %1$s.csr".formatted(name));
        openssl("x509 -req -in %1$s.csr -CA ca.crt -CAkey ca.key -CAcreateserial -days 30 -out %1$s.crt"
                .formatted(name));
    }

    /** The flags of a server that uses these files, then the others. */
    public String[] flags(String name, String... others) {
        return Stream.concat(
                        Stream.of(
                                "--tls-cert-file",
                                file(name + ".crt"),
                                "--tls-key-file",
                                file(name + ".key"),
                                "--tls-ca-cert-file",
                                file("ca.crt")),
                        Stream.of(others))
                .map(Object::toString)
                .toArray(String[]::new);
    }

    /** A connection that trusts this authority, and shows no certificate. */
    public SSLSocket connect(int port) throws IOException, GeneralSecurityException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        try (InputStream input = Files.newInputStream(file("ca.crt"))) {
            store.setCertificateEntry(
                    "ca", CertificateFactory.getInstance("X.509").generateCertificate(input));
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return (SSLSocket) context.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), port);
    }

    public void openssl(String arguments) throws IOException {
        Process process = new ProcessBuilder(("openssl " + arguments).split(" ", -1))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.onExit().join().exitValue()).as(output).isZero();
    }
}
