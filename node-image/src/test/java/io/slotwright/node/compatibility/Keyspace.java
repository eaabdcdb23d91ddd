package io.slotwright.node.compatibility;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Reads all that a server holds, with ordinary commands. */
final class Keyspace {
    private static final int DATABASES = 2;

    private Keyspace() {}

    static List<Frame> readThrough(Function<List<String>, Frame> server) {
        List<Frame> contents = new ArrayList<>();
        Function<List<String>, Frame> reader = command -> {
            Frame reply = Unspecified.removeFrom(server.apply(command), command);
            contents.add(reply);
            return reply;
        };
        for (int database = DATABASES - 1; database >= 0; database--) {
            reader.apply(List.of("SELECT", "" + database));
            for (String key : reader.apply(List.of("KEYS", "*")).texts()) {
                reader.apply(List.of("PEXPIRETIME", key));
                reader.apply(switch (reader.apply(List.of("TYPE", key)).text()) {
                    case "list" -> List.of("LRANGE", key, "0", "-1");
                    case "set" -> List.of("SMEMBERS", key);
                    case "zset" -> List.of("ZRANGE", key, "0", "-1", "WITHSCORES");
                    case "hash" -> List.of("HGETALL", key);
                    case "stream" -> List.of("XINFO", "STREAM", key, "FULL", "COUNT", "0");
                    default -> List.of("GET", key);
                });
            }
        }
        return contents;
    }

    static List<Frame> of(int port) throws IOException {
        try (Peer peer = new Peer(port, 2)) {
            return readThrough(peer::call);
        }
    }
}
