package io.slotwright.node.server;

import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The {@link Rehearsal}'s traffic to one server: common commands, alone and in pipelines, from clients that come and go. */
final class RehearsalClients implements AutoCloseable {
    private static final int CONNECTIONS = 40;
    private static final int MOST_AT_ONCE = 6;
    private static final int TURNS_PER_RECONNECTION = 16;
    private static final int TURNS_PER_LONG_PIPELINE = 500;
    private static final int PIPELINES_PER_UNIFORM_ONE = 2;
    private static final int LONG_PIPELINE = 1000;
    private static final int SHORT_PIPELINE = 40;
    private static final int KEYS = 100_000;
    private static final int LONGEST_VALUE = 200;

    /** In a word, # stands for a number, and ? for a value. */
    private static final List<List<String>> STRINGS = parse("""
        GET key:#
        SET key:# ?
        """);

    private static final List<List<String>> OTHERS = parse("""
        PING
        SET expiring:# ? PX 2000
        GET expiring:#
        DEL key:#
        EXISTS key:#
        EXPIRE key:# 1000
        INCR counter:#
        INCRBY total #
        MSET {tag}:# ? {tag}:# ?
        MGET {tag}:# {tag}:#
        HSET hash field:# ?
        HGET hash field:#
        HSET hash:# name ?
        HGETALL hash:#
        LPUSH list ?
        RPUSH list ?
        RPOP list
        LRANGE list 0 19
        SADD set member:#
        SISMEMBER set member:#
        ZADD ranking # member:#
        ZRANGE ranking 0 4
        XADD stream * field ?
        """);

    private final int port;
    private final SplittableRandom random = new SplittableRandom(1);
    private final List<PeerSocket> connections = new ArrayList<>();
    private final RespWriter requests = new RespWriter(2);

    RehearsalClients(int port) throws IOException {
        this.port = port;
        for (int i = 0; i < CONNECTIONS; i++) {
            connections.add(RehearsalNode.connect(port));
        }
    }

    private static List<List<String>> parse(String lines) {
        return lines.lines().map(line -> List.of(line.split(" ", -1))).toList();
    }

    /** A few clients send, and then read their replies. */
    void takeTurn() throws IOException {
        int first = random.nextInt(CONNECTIONS - MOST_AT_ONCE);
        int[] sent = IntStream.generate(this::pipelineLength)
                .limit(random.nextBoolean() ? 1 : random.nextInt(1, MOST_AT_ONCE + 1))
                .toArray();
        for (int i = 0; i < sent.length; i++) {
            send(connections.get(first + i), sent[i]);
        }
        for (int i = 0; i < sent.length; i++) {
            skipReplies(connections.get(first + i), sent[i]);
        }
        if (random.nextInt(TURNS_PER_RECONNECTION) == 0) {
            leave(connections.set(first, RehearsalNode.connect(port, random.nextBoolean())));
        }
    }

    /** At once, with replies unread, or after a refusal, a failure and a goodbye. */
    private void leave(PeerSocket connection) throws IOException {
        try (connection) {
            switch (random.nextInt(4)) {
                case 0 -> send(connection, SHORT_PIPELINE);
                case 1 -> {
                    connection.call("GET");
                    connection.call("GET", "hash");
                    connection.call("QUIT");
                }
                default -> {}
            }
        }
    }

    private int pipelineLength() {
        if (random.nextInt(TURNS_PER_LONG_PIPELINE) == 0) {
            return LONG_PIPELINE;
        }
        return random.nextInt(4) == 0 ? random.nextInt(2, SHORT_PIPELINE) : 1;
    }

    private void send(PeerSocket connection, int commands) throws IOException {
        requests.sink().setLength(0);
        boolean uniform = random.nextInt(PIPELINES_PER_UNIFORM_ONE) == 0;
        List<String> pattern = anyPattern();
        for (int i = 0; i < commands; i++) {
            Args words = new Args();
            for (String word : uniform ? pattern : anyPattern()) {
                words.add(fillIn(word));
            }
            requests.command(words);
        }
        connection.write(requests.sink().array(), requests.sink().length());
    }

    private List<String> anyPattern() {
        List<List<String>> kind = random.nextBoolean() ? STRINGS : OTHERS;
        return kind.get(random.nextInt(kind.size()));
    }

    private String fillIn(String word) {
        if (word.equals("?")) {
            return "v".repeat(random.nextInt(1, LONGEST_VALUE));
        }
        if (!word.endsWith("#")) {
            return word;
        }
        String number = Integer.toString(random.nextInt(KEYS));
        // Padded, so that keys come in many lengths.
        return word.equals("#") ? number : word.replace("#", "0".repeat(number.hashCode() & 15) + number);
    }

    private static void skipReplies(PeerSocket connection, int replies) throws IOException {
        for (int left = replies; left > 0; left--) {
            String line = connection.readLine();
            switch (line.charAt(0)) {
                case '-' -> throw new IOException("a client of the rehearsal was refused: " + line);
                case '*' -> left += Math.max(0, Integer.parseInt(line.substring(1)));
                case '$' ->
                    connection.input().skipNBytes(line.equals("$-1") ? 0 : Long.parseLong(line.substring(1)) + 2);
                default -> {}
            }
        }
    }

    @Override
    public void close() {
        connections.forEach(PeerSocket::close);
    }
}
