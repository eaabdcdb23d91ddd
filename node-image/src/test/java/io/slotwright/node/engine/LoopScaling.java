package io.slotwright.node.engine;

import io.slotwright.node.acl.Acl;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Config;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.server.Server;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** For make bench: drives one engine from one thread and another from two, without sockets, and prints the ratio. */
public final class LoopScaling {
    private static final int KEYS = 1_000_000;
    private static final int BATCH = 16;
    private static final int BATCHES = 100_000;
    private static final int WARM_UP_ROUNDS = 2;
    private static final int ROUNDS = 15;

    private LoopScaling() {}

    public static void main(String[] arguments) {
        Engine single = engine(1);
        Engine twin = engine(2);
        Engine other = engine(1);
        System.out.printf(
                Locale.ROOT,
                "%.2f×, half GET and half SET; two servers that share nothing reach %.2f×%n",
                median(() -> rate(twin, twin) / rate(single)),
                median(() -> rate(single, other) / rate(single)));
    }

    private static double median(DoubleSupplier round) {
        return DoubleStream.generate(round)
                .limit(WARM_UP_ROUNDS + ROUNDS)
                .skip(WARM_UP_ROUNDS)
                .sorted()
                .toArray()[ROUNDS / 2];
    }

    private static Engine engine(int loops) {
        Engine engine = new Server(Config.fromArguments(List.of("--event-loops", "" + loops)), false).engine();
        // The one part of a start that is needed here: it gives the default user its rights.
        ((Acl) engine.hooks().access()).open();
        engine.setLoading(false);
        return engine;
    }

    /** One thread for each argument. */
    private static double rate(Engine... engines) {
        long start = System.nanoTime();
        try (ExecutorService loops = Executors.newFixedThreadPool(engines.length)) {
            CompletableFuture.allOf(Stream.of(engines)
                            .map(engine -> CompletableFuture.runAsync(() -> drive(engine), loops))
                            .toArray(CompletableFuture[]::new))
                    .join();
        }
        return (double) engines.length / (double) (System.nanoTime() - start);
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
            if (replies.sink().array()[0] == '-') {
                throw new IllegalStateException(
                        Slice.of(replies.sink().toBytes()).text());
            }
            replies.sink().setLength(0);
        }
    }
}
