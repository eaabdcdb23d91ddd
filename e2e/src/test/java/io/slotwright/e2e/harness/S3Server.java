package io.slotwright.e2e.harness;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** A real S3 server, versitygw, which checks signatures and keeps one bucket in a folder. */
public final class S3Server implements AutoCloseable {
    public static final String BUCKET = "backups";
    public static final Map<String, String> CREDENTIALS =
            Map.of("AWS_ACCESS_KEY_ID", "tester", "AWS_SECRET_ACCESS_KEY", "not-a-real-secret");

    private final String program = Programs.output(Programs.ROOT.resolve("e2e/tools/versitygw"))
            .lines()
            .toList()
            .getLast();
    private final Path root;
    private final InetSocketAddress address;
    private Process process;

    public S3Server(Path folder, String host) throws IOException {
        root = folder.resolve("s3");
        address = new InetSocketAddress(host, Ports.next());
        Files.createDirectories(bucket());
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
        start();
    }

    public void start() throws IOException {
        process = new ProcessBuilder(
                        program,
                        "--access",
                        CREDENTIALS.get("AWS_ACCESS_KEY_ID"),
                        "--secret",
                        CREDENTIALS.get("AWS_SECRET_ACCESS_KEY"),
                        "--port",
                        address.getHostString() + ":" + address.getPort(),
                        "posix",
                        root.toString())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        root.resolveSibling("s3.log").toFile()))
                .start();
        Eventually.eventually().ignoreExceptions().until(() -> {
            try (Socket socket = new Socket()) {
                socket.connect(address);
                return true;
            }
        });
    }

    public String endpoint() {
        return "http://" + address.getHostString() + ":" + address.getPort();
    }

    public Path bucket() {
        return root.resolve(BUCKET);
    }

    /** Every object, and every part of an unfinished upload. */
    public List<String> files() {
        return Eventually.eventually()
                .ignoreExceptions()
                .until(
                        () -> {
                            try (Stream<Path> all = Files.walk(bucket())) {
                                return all.filter(Files::isRegularFile)
                                        .map(file -> bucket().relativize(file).toString())
                                        .sorted()
                                        .toList();
                            }
                        },
                        Objects::nonNull);
    }

    /** Waits for a part of a multipart upload, and then stops the server in its tracks. */
    public void freezeInMidUpload() {
        Eventually.eventually()
                .atMost(Duration.ofMinutes(6))
                .until(() -> files().stream().anyMatch(file -> file.contains("multipart")));
        signal("STOP");
    }

    public void thaw() {
        signal("CONT");
    }

    private void signal(String name) {
        Programs.output("sh", "-c", "kill -s " + name + " " + process.pid());
    }

    /** As kill -9. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
