package io.slotwright.node.engine;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Config;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.server.Server;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** For make bench: drives one engine from one thread and another from two, without sockets, and prints the ratio. */
public final class LoopScaling {
    private static final int KEYS = 1_000_000;
    private static final int BATCH = 16;
    private static final int BATCHES = 250_000;
    private static final int ROUNDS = 5;

    private LoopScaling() {}

    public static void main(String[] arguments) {
        Engine single = engine(1);
        Engine twin = engine(2);
        double[] ratios = IntStream.range(0, 2 + ROUNDS)
                .mapToDouble(round -> rate(twin, 2) / rate(single, 1))
                .skip(2)
                .sorted()
                .toArray();
        System.out.printf(Locale.ROOT, "%.2f×, half GET and half SET%n", ratios[ROUNDS / 2]);
    }

    private static Engine engine(int loops) {
        Engine engine = new Server(Config.fromArguments(List.of("--event-loops", "" + loops)), false).engine();
        engine.setLoading(false);
        return engine;
    }

    private static double rate(Engine engine, int threads) {
        long start = System.nanoTime();
        try (ExecutorService loops = Executors.newFixedThreadPool(threads)) {
            IntStream.range(0, threads).forEach(loop -> loops.execute(() -> drive(engine)));
        }
        return (double) threads / (double) (System.nanoTime() - start);
    }

    private static void drive(Engine engine) {
        Dispatcher dispatcher = engine.eventLoopDispatcher();
        Client client = engine.clients().internal(Client.Kind.NORMAL);
        engine.hooks().access().reset(client);
        RespWriter replies = new RespWriter(2);
        Args[] requests = IntStream.range(0, BATCH)
                .mapToObj(at -> at % 2 == 0 ? Args.of("GET", new byte[16]) : Args.of("SET", new byte[16], new byte[64]))
                .toArray(Args[]::new);
        Command[] commands = new Command[BATCH];
        for (int batch = 0; batch < BATCHES; batch++) {
            for (int at = 0; at < BATCH; at++) {
                Slice key = requests[at].get(1);
                Longs.write(KEYS + ThreadLocalRandom.current().nextInt(KEYS), key.array(), 0);
                key.wrap(key.array(), 0, key.length());
                commands[at] = dispatcher.scout(requests[at]);
            }
            dispatcher.prefetch(client);
            for (int at = 0; at < BATCH; at++) {
                dispatcher.execute(client, commands[at], requests[at], replies);
            }
            dispatcher.endBatch();
            Check.that(replies.sink().array()[0] != '-', "the commands succeed");
            replies.sink().setLength(0);
        }
    }
}
