package io.slotwright.node.server;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.engine.Pauses;
import io.slotwright.node.engine.StopRequest;
import java.io.IOException;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;

/** One server, from its configuration to its end. Several can live in one JVM, as they do in tests. */
public final class Server implements AutoCloseable {
    private static final long TICK_MS = 100;

    private final Engine engine;
    private final CountDownLatch stopped = new CountDownLatch(1);
    private final Setting<String> onSignal;
    private @Nullable ScheduledExecutorService ticker;

    /** Checks the whole configuration, and touches nothing outside the process. */
    public Server(Config config, boolean sentinel) {
        engine = new Engine(config, sentinel);
        Assembly.assemble(engine, this::shutDown);
        onSignal =
                config.declareWords("shutdown-on-sigterm", "default", Format.of(Server::checkStopWords, text -> text));
        config.rejectUndeclared();
    }

    private static String checkStopWords(String text) {
        stopRequest(text);
        return text;
    }

    private static StopRequest stopRequest(String text) {
        Set<String> words = new HashSet<>(Formats.WORDS.parse(text.toUpperCase(Locale.ROOT)));
        words.remove("DEFAULT");
        StopRequest request = StopRequest.of(words);
        if (request == null) {
            throw CommandException.error("argument(s) must be default, or save or nosave with now and force");
        }
        return request;
    }

    /** A JVM is not told which signal ends it, so SIGINT follows shutdown-on-sigterm too. */
    void shutDownOnSignal() {
        shutDown(stopRequest(onSignal.get()));
    }

    public Engine engine() {
        return engine;
    }

    /** Returns once clients are served. */
    public void start() throws IOException {
        boolean started = false;
        try {
            for (Feature feature : engine.features()) {
                feature.open();
            }
            for (Feature feature : engine.features()) {
                feature.load();
            }
            for (Feature feature : engine.features()) {
                feature.start();
            }
            engine.setLoading(false);
            ticker = Threads.repeat("tick", TICK_MS, this::tick);
            started = true;
        } finally {
            if (!started) {
                close();
            }
        }
        Log.notice(
                "Ready to accept connections on port " + engine.options().port().get());
    }

    private void tick() {
        long nowMs = System.currentTimeMillis();
        engine.features().forEach(feature -> Threads.runLogged("a tick", () -> feature.tick(nowMs)));
    }

    /** An orderly end: hand over, save, stop. If that cannot be done it throws, and the server keeps serving. */
    public void shutDown(StopRequest request) {
        // Unsaved by choice: this must not wait behind a shutdown that is stuck, or a script that never ends.
        if (request.save() == StopRequest.Save.NEVER && engine.busyError() != null) {
            stopped.countDown();
            return;
        }
        synchronized (this) {
            if (stopped.getCount() > 0) {
                prepareStop(request);
                close();
            }
        }
    }

    private void prepareStop(StopRequest request) {
        Log.notice("Shutting down");
        // Before the first load is complete there is nothing to hand over, and a save would replace good data.
        if (ticker == null) {
            return;
        }
        try {
            engine.features().reversed().forEach(feature -> feature.prepareStop(request));
        } catch (CommandException e) {
            Log.warning("Cannot shut down: " + e.reason());
            engine.features().forEach(Feature::cancelStop);
            engine.pauses().lift(Pauses.Reason.SHUTDOWN);
            throw e;
        }
    }

    public void awaitStop() throws InterruptedException {
        stopped.await();
    }

    /** Stops at once, without saving. */
    @Override
    public synchronized void close() {
        if (stopped.getCount() == 0) {
            return;
        }
        if (ticker != null) {
            ticker.shutdown();
        }
        engine.features().reversed().forEach(feature -> Threads.runLogged("stopping", feature::stop));
        engine.stopWorkers();
        stopped.countDown();
    }
}
