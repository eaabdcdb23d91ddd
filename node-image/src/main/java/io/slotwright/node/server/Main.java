package io.slotwright.node.server;

import io.netty.util.internal.logging.InternalLoggerFactory;
import io.netty.util.internal.logging.JdkLoggerFactory;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Version;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.ConfigException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The entry point of slotwright-node. */
public final class Main {
    private static final long STOP_RETRY_NANOS = TimeUnit.SECONDS.toNanos(5);
    private static final String USAGE = """
            Usage: slotwright-node [FILE.conf] [--name value]... [--sentinel]
                   slotwright-node --version | --help | --prepare

            FILE.conf and the flags are those of redis-server, such as --port 7000 --maxmemory 1gb.
            --prepare writes a cache beside the jars with which a node starts and warms up sooner.""";

    private Main() {}

    public static void main(String[] arguments) throws InterruptedException, IOException {
        // Netty would first search the class path for three other logging libraries.
        InternalLoggerFactory.setDefaultFactory(JdkLoggerFactory.INSTANCE);
        List<String> words = new ArrayList<>(List.of(arguments));
        switch (words.size() == 1 ? words.getFirst() : "") {
            case "--help", "-h" -> System.out.println(USAGE);
            case "--version", "-v" ->
                System.out.println("Slotwright " + Version.OURS + " (Redis " + Version.REDIS + " compatible)");
            case "--prepare" -> Rehearsal.run();
            default -> serve(words);
        }
    }

    private static void serve(List<String> words) throws InterruptedException {
        Thread.setDefaultUncaughtExceptionHandler(Main::crash);
        boolean sentinel = words.remove("--sentinel");
        try {
            Server server = new Server(Config.fromArguments(words), sentinel);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> stopOnSignal(server), "signal"));
            server.start();
            server.awaitStop();
            Log.notice("Stopped");
            Runtime.getRuntime().halt(0);
        } catch (ConfigException | IOException | UncheckedIOException | CommandException e) {
            System.err.println("Cannot start: " + e.getMessage());
            Runtime.getRuntime().halt(1);
        }
    }

    /** Exiting with data that could not be saved would lose it, so the server keeps serving and tries again. */
    private static void stopOnSignal(Server server) {
        while (true) {
            try {
                server.shutDownOnSignal();
                Runtime.getRuntime().halt(0);
            } catch (CommandException e) {
                LockSupport.parkNanos(STOP_RETRY_NANOS);
            }
        }
    }

    /** After an Error the data may be half changed. Stopping lets a follower take over with a sound copy. */
    private static void crash(Thread thread, Throwable cause) {
        try {
            Log.warning("Fatal error in thread " + thread.getName(), cause);
        } finally {
            Runtime.getRuntime().halt(70);
        }
    }
}
