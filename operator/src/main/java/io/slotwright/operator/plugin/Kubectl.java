package io.slotwright.operator.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.slotwright.operator.link.Address;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Runs the user's own kubectl, so that contexts, login plugins and proxies work exactly as they do there. */
record Kubectl(List<String> flags) {
    /** A local port that leads to a pod's. */
    record Tunnel(Process process, Address address) implements AutoCloseable {
        @Override
        public void close() {
            process.destroy();
        }
    }

    static final ObjectMapper JSON = new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private static final Pattern FORWARDING = Pattern.compile("Forwarding from 127\\.0\\.0\\.1:(\\d+) .*");
    private static final Duration TUNNEL_TIMEOUT = Duration.ofSeconds(60);

    JsonNode get(String... what) {
        String output = run(
                "",
                Stream.concat(Stream.of("get", "--output=json"), Stream.of(what))
                        .toArray(String[]::new));
        try {
            return JSON.readTree(output);
        } catch (IOException e) {
            throw new PluginException("kubectl printed no JSON", e);
        }
    }

    List<JsonNode> list(String... what) {
        return get(what).path("items").valueStream().toList();
    }

    /** Returns what it printed, or throws what it complained of. */
    String run(String input, String... arguments) {
        Process process = start(arguments);
        CompletableFuture<String> errors = errorsOf(process);
        try {
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(UTF_8));
            }
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new PluginException(errors.join());
            }
            return output;
        } catch (IOException e) {
            throw new PluginException("kubectl: " + errors.join(), e);
        }
    }

    Tunnel forward(String pod, int port) {
        Process process = start("port-forward", "--address=127.0.0.1", "pod/" + pod, ":" + port);
        CompletableFuture<String> errors = errorsOf(process);
        CompletableFuture<String> firstLine = new CompletableFuture<>();
        // It prints a line for each connection, so it is read to the end.
        Thread.ofPlatform().daemon().start(() -> {
            try {
                process.inputReader().lines().forEach(firstLine::complete);
            } catch (UncheckedIOException closed) {
                // The tunnel has ended.
            }
            firstLine.complete("");
        });
        Matcher line = FORWARDING.matcher(firstLine
                .completeOnTimeout("", TUNNEL_TIMEOUT.toSeconds(), TimeUnit.SECONDS)
                .join());
        if (!line.matches()) {
            process.toHandle().destroy();
            throw new PluginException("cannot forward a port to " + pod + ": " + errors.join());
        }
        return new Tunnel(process, new Address("127.0.0.1", Integer.parseInt(line.group(1))));
    }

    private Process start(String... arguments) {
        List<String> command = new ArrayList<>(List.of("kubectl"));
        command.addAll(flags);
        command.addAll(List.of(arguments));
        try {
            return new ProcessBuilder(command).start();
        } catch (IOException e) {
            throw new PluginException("cannot run kubectl; is it on the PATH?", e);
        }
    }

    private static CompletableFuture<String> errorsOf(Process process) {
        return CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return new String(process.getErrorStream().readAllBytes(), UTF_8)
                                .strip()
                                .replaceFirst("^error: ", "");
                    } catch (IOException closed) {
                        return "it was stopped";
                    }
                },
                task -> Thread.ofPlatform().daemon().start(task));
    }
}
