package io.slotwright.node.tls;

import static io.slotwright.node.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.testing.Authority;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TlsTest {
    @TempDir
    Path folder;

    private final int port = Ports.next();
    private Authority authority;

    @BeforeEach
    void makeAuthority() throws IOException {
        authority = new Authority(folder.resolve("ours"));
        authority.issue("node");
    }

    private TestServer start(String... flags) {
        return TestServer.start(
                folder,
                authority.flags(
                        "node",
                        Stream.concat(Stream.of("--tls-port", "" + port), Stream.of(flags))
                                .toArray(String[]::new)));
    }

    private String redisCli(Authority issuer, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                RealRedis.program("redis-cli").toString(),
                "-h",
                "127.0.0.1",
                "-p",
                "" + port,
                "--tls",
                "--cacert",
                authority.file("ca.crt").toString()));
        if (issuer != null) {
            command.addAll(List.of(
                    "--cert",
                    issuer.file("node.crt").toString(),
                    "--key",
                    issuer.file("node.key").toString()));
        }
        command.addAll(List.of(arguments));
        return new String(
                        new ProcessBuilder(command)
                                .redirectErrorStream(true)
                                .start()
                                .getInputStream()
                                .readAllBytes(),
                        UTF_8)
                .strip();
    }

    @ParameterizedTest
    @CsvSource({
        "RSA PRIVATE KEY, genrsa -traditional -out node.key 2048",
        "PRIVATE KEY, genpkey -algorithm RSA -out node.key",
        "EC PRIVATE KEY, ecparam -name secp384r1 -genkey -out node.key",
        "PRIVATE KEY, genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out node.key",
        "PRIVATE KEY, genpkey -algorithm ED25519 -out node.key",
        "ENCRYPTED PRIVATE KEY, genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -aes256 -pass pass:secret -out node.key"
    })
    void servesRedisCliWithEveryFormOfKey(String label, String generate) throws IOException {
        authority.openssl(generate);
        authority.sign("node");
        assertThat(authority.file("node.key")).content().contains("-----BEGIN " + label + "-----");
        try (TestServer server = start("--tls-auth-clients", "no", "--tls-key-file-pass", "secret")) {
            assertThat(redisCli(null, "SET", "key", "value")).isEqualTo("OK");
            assertThat(server.connect().text("GET", "key")).isEqualTo("value");
        }
    }

    @Test
    void aClientThatStopsSendingIsAnswered() throws IOException, GeneralSecurityException {
        try (TestServer _ = start("--tls-auth-clients", "no");
                Wire client = new Wire(authority.connect(port))) {
            client.sendRaw("SAVE\r\nINCR counter\r\n");
            client.stopSending();

            assertThat(client.readUntilClosed()).isEqualTo("+OK\r\n:1\r\n");
        }
    }

    /** As a probe of the port does. The silent one came first, so its handshake would time out first. */
    @Test
    void aClientThatLeavesBeforeItsHandshakeIsNotWaitedFor() {
        try (TestServer server = start();
                Wire _ = new Wire(port)) {
            Wire observer = server.connect();
            eventually().until(() -> observer.info("connected_clients").equals("2"));

            try (Wire probe = new Wire(port)) {
                probe.stopSending();
                probe.readUntilClosed();
            }

            eventually().until(() -> observer.info("connected_clients").equals("2"));
        }
    }

    @Test
    void asksForAClientCertificateFromItsOwnAuthority() throws IOException {
        Authority stranger = new Authority(folder.resolve("theirs"));
        stranger.issue("node");
        try (TestServer server = start()) {
            redisCli(null, "INCR", "calls");
            redisCli(stranger, "INCR", "calls");
            try (Wire plain = new Wire(port)) {
                plain.send("INCR", "calls");
                plain.readUntilClosed();
            }
            assertThat(redisCli(authority, "INCR", "calls")).isEqualTo("1");
            assertThat(server.connect().text("GET", "calls")).isEqualTo("1");
        }
    }

    @Test
    void redisFollowsItAndItFollowsRedis() throws IOException {
        int redisPort = Ports.next();
        try (TestServer server = start("--tls-replication", "yes");
                RealRedis redis = RealRedis.start(
                        Files.createDirectory(folder.resolve("redis")),
                        authority.flags("node", "--tls-port", "" + redisPort, "--tls-replication", "yes"));
                Wire theirs = redis.connect()) {
            Wire ours = server.connect();
            ours.must("SET", "synced", "x".repeat(100_000));
            theirs.must("REPLICAOF", "127.0.0.1", port);
            eventually().until(() -> "up".equals(theirs.info("master_link_status")));
            ours.must("SET", "streamed", 1);
            eventually().until(() -> theirs.number("EXISTS", "synced", "streamed") == 2);

            theirs.must("REPLICAOF", "NO", "ONE");
            theirs.must("CONFIG", "SET", "repl-diskless-sync-delay", 0);
            ours.must("REPLICAOF", "127.0.0.1", redisPort);
            theirs.must("SET", "returned", 1);
            eventually().until(() -> Long.valueOf(3).equals(ours.call("EXISTS", "synced", "streamed", "returned")));
        }
    }

    @Test
    void loadsARenewedCertificateAndKeepsItsConnections() throws Exception {
        try (TestServer _ = start("--tls-auth-clients", "no");
                Wire before = new Wire(authority.connect(port))) {
            String large = "x".repeat(3 << 20);
            before.must("SET", "key", large);
            authority.issue("renewed");
            Files.move(authority.file("renewed.crt"), authority.file("node.crt"), StandardCopyOption.ATOMIC_MOVE);
            assertThat(subject()).as("until the key matches").isEqualTo("CN=node");
            Files.move(authority.file("renewed.key"), authority.file("node.key"), StandardCopyOption.ATOMIC_MOVE);
            eventually().until(this::subject, "CN=renewed"::equals);
            assertThat(before.text("GET", "key")).isEqualTo(large);
        }
    }

    private String subject() throws IOException, GeneralSecurityException {
        try (SSLSocket socket = authority.connect(port)) {
            return socket.getSession().getPeerPrincipal().getName();
        }
    }

    @Test
    void offersOnlyTheChosenProtocolAndCipher() throws Exception {
        try (TestServer _ = start(
                        "--tls-auth-clients",
                        "no",
                        "--tls-protocols",
                        "TLSv1.2",
                        "--tls-ciphers",
                        "ECDHE-ECDSA-AES128-GCM-SHA256:!aNULL");
                SSLSocket socket = authority.connect(port)) {
            assertThat(socket.getSession().getProtocol()).isEqualTo("TLSv1.2");
            assertThat(socket.getSession().getCipherSuite()).isEqualTo("TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256");
        }
    }

    @Test
    void namesWhatIsWrongWithItsFiles() throws IOException {
        authority.issue("other");
        assertThatThrownBy(() ->
                        start("--tls-key-file", authority.file("other.key").toString()))
                .hasMessageContaining("tls-key-file")
                .hasMessageContaining("does not belong to the certificate");
        assertThatThrownBy(() -> start("--tls-cert-file", "absent.crt"))
                .hasMessageContaining("absent.crt: no such file");
        assertThatThrownBy(() -> start("--tls-ca-cert-file", "")).hasMessageContaining("need tls-ca-cert-file");
        assertThatThrownBy(() -> start("--tls-ciphers", "DEFAULT:!SHA1")).hasMessageContaining("\"SHA1\" is none");
        assertThatThrownBy(() -> start("--tls-protocols", "TLSv1.1")).hasMessageContaining("must include TLSv1.2");
    }
}
