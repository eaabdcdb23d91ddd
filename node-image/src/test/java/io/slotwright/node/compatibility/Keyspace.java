package io.slotwright.node.compatibility;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Reads all that a server holds, with ordinary commands. */
final class Keyspace {
    private static final int DATABASES = 2;

    private final Function<List<String>, Frame> server;
    private final List<Frame> contents = new ArrayList<>();

    private Keyspace(Function<List<String>, Frame> server) {
        this.server = server;
    }

    static List<Frame> readThrough(Function<List<String>, Frame> server) {
        Keyspace keyspace = new Keyspace(server);
        for (int database = 0; database < DATABASES; database++) {
            keyspace.ask("SELECT", "" + database);
            keyspace.ask("KEYS", "*").texts().forEach(keyspace::readKey);
        }
        return keyspace.contents;
    }

    static List<Frame> of(int port) throws IOException {
        try (Peer peer = new Peer(port, 2)) {
            return readThrough(peer::call);
        }
    }

    private void readKey(String key) {
        ask("PEXPIRETIME", key);
        switch (ask("TYPE", key).text()) {
            case "list" -> ask("LRANGE", key, "0", "-1");
            case "set" -> ask("SMEMBERS", key);
            case "zset" -> ask("ZRANGE", key, "0", "-1", "WITHSCORES");
            case "hash" -> ask("HGETALL", key);
            case "stream" -> ask("XINFO", "STREAM", key, "FULL", "COUNT", "0");
            default -> ask("GET", key);
        }
    }

    private Frame ask(String... words) {
        contents.add(Unspecified.removeFrom(server.apply(List.of(words)), List.of(words)));
        return contents.getLast();
    }
}
