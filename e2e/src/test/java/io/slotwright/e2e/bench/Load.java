package io.slotwright.e2e.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.e2e.harness.Programs;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Traffic from redis-benchmark, and bulk loading. Both run on the core of this process. */
final class Load {
    /** 64 bytes that do not compress. */
    static final String VALUE = "Zq3vN8xLr0aTb5WcYd1eUf6gSh2iRj7kQl4mPn9oOpAsBtCuDwEyFzGHIJKMVX-_";

    /** What redis-benchmark replaces by a random number below the count of keys. */
    static final String RANDOM = "__rand_int__";

    static final List<String> GET = List.of("GET", "key:" + RANDOM);
    static final List<String> SET = List.of("SET", "key:" + RANDOM, VALUE);

    private static final int BATCH = 1000;

    private Load() {}

    static String key(int index) {
        String digits = Integer.toString(index);
        return "key:" + "0".repeat(RANDOM.length() - digits.length()) + digits;
    }

    static void fill(Subject subject, int keys) {
        send(subject, keys, index -> List.of("SET", key(index), VALUE));
    }

    static void send(Subject subject, int count, IntFunction<List<String>> command) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), subject.port)) {
            BufferedReader replies = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
            for (int start = 0; start < count; start += BATCH) {
                StringBuilder batch = new StringBuilder();
                int end = Math.min(count, start + BATCH);
                IntStream.range(start, end).forEach(index -> encode(command.apply(index), batch));
                socket.getOutputStream().write(batch.toString().getBytes(ISO_8859_1));
                for (int index = start; index < end; index++) {
                    String reply = replies.readLine();
                    if (reply == null || reply.startsWith("-")) {
                        throw new IOException(subject.contender.name() + " answered " + reply);
                    }
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void encode(List<String> words, StringBuilder into) {
        into.append('*').append(words.size()).append("\r\n");
        words.forEach(word -> into.append('$')
                .append(word.length())
                .append("\r\n")
                .append(word)
                .append("\r\n"));
    }

    /** From 50 connections. An error reply fails the run. */
    static void run(Subject subject, int keys, int pipeline, int requests, List<String> words) {
        List<Object> command = new ArrayList<>(List.of(Programs.redis("redis-benchmark"), "--csv", "-p", subject.port));
        command.addAll(List.of("-c", 50, "-P", pipeline, "-r", keys, "-n", requests));
        command.addAll(words);
        Programs.output(command.toArray());
    }

    static double thousandsPerCpuSecond(Subject subject, int keys, int pipeline, int requests, List<String> words) {
        double before = subject.cpuSeconds();
        run(subject, keys, pipeline, requests, words);
        return requests / (subject.cpuSeconds() - before) / 1000;
    }
}
