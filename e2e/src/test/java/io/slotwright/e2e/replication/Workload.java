package io.slotwright.e2e.replication;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/** Random writes of every type that Redis 7.0 has, on few keys, so that their order matters. */
public final class Workload {
    private static final int KEYS_PER_TYPE = 6;

    /** K is a key of the line's type, N a small number and V a value. A comma parts the commands of a transaction. */
    private static final List<String> LINES = """
            s SET K V
            s SET K V EX 100000
            s SET K V PX 1
            s APPEND K N
            s SETRANGE K N V
            s GETEX K PERSIST
            s GETDEL K
            s MSET K V K V K V
            s RENAME K K
            s COPY K K REPLACE
            s BITOP XOR K K K
            s MOVE K 1
            n INCRBY K N
            n INCRBYFLOAT K 0.5
            n INCR K, DECR K, INCR K
            l RPUSH K V V V
            l LPOP K
            l LMOVE K K LEFT RIGHT
            l BLMPOP 0.001 2 K K LEFT
            l LTRIM K 1 200
            l SORT K ALPHA STORE K
            h HSET K N V N V
            h HINCRBYFLOAT K total 0.25
            h HDEL K N
            h PEXPIRE K 100000000
            e SADD K N N V
            e SPOP K
            e SPOP K 2
            e SMOVE K K N
            e SUNIONSTORE K K K
            z ZADD K N V N N
            z ZINCRBY K N N
            z ZPOPMIN K
            z ZRANGESTORE K K 0 50
            x XADD K MAXLEN ~ 50 * field V
            x XGROUP CREATE K group 0 MKSTREAM
            x XREADGROUP GROUP group N COUNT 2 STREAMS K >
            x XAUTOCLAIM K group N 0 0 COUNT 2
            """.lines().toList();

    private final Random random;

    public Workload(long seed) {
        random = new Random(seed);
    }

    /** Refusals, such as that of renaming a missing key, are part of the work. */
    public void run(Jedis client, int commands) {
        try (Pipeline pipeline = client.pipelined()) {
            for (int i = 0; i < commands; i++) {
                if (random.nextInt(50) == 0) {
                    send(pipeline, "", "SELECT " + random.nextInt(2));
                }
                String line = LINES.get(random.nextInt(LINES.size()));
                String text = line.contains(",") ? "MULTI, " + line.substring(2) + ", EXEC" : line.substring(2);
                Stream.of(text.split(", ", -1)).forEach(command -> send(pipeline, line.substring(0, 1), command));
            }
        }
    }

    private void send(Pipeline pipeline, String type, String command) {
        List<String> words =
                Stream.of(command.split(" ", -1)).map(word -> fill(type, word)).toList();
        pipeline.sendCommand(
                () -> words.getFirst().getBytes(UTF_8), words.stream().skip(1).toArray(String[]::new));
    }

    private String fill(String type, String word) {
        return switch (word) {
            case "K" -> type + random.nextInt(KEYS_PER_TYPE);
            case "N" -> "" + random.nextInt(20);
            case "V" -> ("v" + random.nextInt(1000)).repeat(random.nextInt(10) == 0 ? 30 : 1);
            default -> word;
        };
    }
}
