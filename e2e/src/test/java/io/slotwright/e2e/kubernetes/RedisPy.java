package io.slotwright.e2e.kubernetes;

import io.slotwright.e2e.harness.CheckedWriter.Client;
import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Debian's redis-py as a Sentinel client, in a process of its own. */
final class RedisPy {
    private final Process process;

    private RedisPy(List<String> command) throws IOException {
        process = new ProcessBuilder(command).redirectErrorStream(true).start();
    }

    static Client sentinelClient(String name, List<String> sentinels, String password) throws IOException {
        Path script = Programs.ROOT.resolve("e2e/src/test/resources/kubernetes/sentinel_client.py");
        RedisPy python =
                new RedisPy(Stream.concat(Stream.of("/usr/bin/python3", script.toString(), name), sentinels.stream())
                        .toList());
        python.process.outputWriter().write(password + "\n");
        return new Client(
                "redis-py",
                (key, value) -> python.call("SET " + key + " " + value),
                key -> python.call("GET " + key),
                python.process::destroy);
    }

    private String call(String command) {
        try {
            process.outputWriter().append(command).append('\n').flush();
            String reply = process.inputReader().readLine();
            if (reply == null || !reply.startsWith("+")) {
                throw new IllegalStateException("redis-py said " + reply);
            }
            return reply.substring(1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
