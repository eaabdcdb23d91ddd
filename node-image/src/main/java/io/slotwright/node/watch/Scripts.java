package io.slotwright.node.watch;

import io.slotwright.node.base.Log;
import io.slotwright.node.base.Words;
import io.slotwright.node.engine.CoreOptions;
import io.slotwright.node.sentinel.Reply;
import io.slotwright.node.sentinel.SentinelEffects;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs notification and reconfiguration scripts in order, with Redis's limits and retries. On the sentinel's thread. */
final class Scripts {
    private static final int MAX_RUNNING = 16;
    private static final int MAX_JOBS = 256;
    private static final int MAX_ATTEMPTS = 10;

    /** A process that dies of a signal reports this plus the signal's number. */
    private static final int SIGNALLED = 128;

    private static final class Job {
        final SentinelEffects.RunScript script;

        @Nullable
        Process process;

        int attempts;

        /** When it started or, while it waits, when it may. */
        long atMs;

        Job(SentinelEffects.RunScript script) {
            this.script = script;
        }

        String path() {
            return script.command().getFirst();
        }
    }

    private final CoreOptions options;
    private final BiConsumer<String, String> events;
    private final List<Job> jobs = new ArrayList<>();

    Scripts(CoreOptions options, BiConsumer<String, String> events) {
        this.options = options;
        this.events = events;
    }

    boolean isExecutable(String path) {
        return Files.isRegularFile(options.resolve(path)) && Files.isExecutable(options.resolve(path));
    }

    void add(SentinelEffects.RunScript script) {
        jobs.add(new Job(script));
        if (jobs.size() > MAX_JOBS) {
            jobs.stream().filter(job -> job.process == null).findFirst().ifPresent(jobs::remove);
        }
    }

    void tick(long nowMs) {
        jobs.removeIf(job -> job.process != null && isOver(job, job.process, nowMs));
        for (Job job : List.copyOf(jobs)) {
            if (job.process == null && nowMs >= job.atMs && running() < MAX_RUNNING) {
                start(job, nowMs);
            }
        }
    }

    private void start(Job job, long nowMs) {
        List<String> command =
                new ArrayList<>(job.script.command().stream().map(Words::decode).toList());
        command.set(0, options.resolve(job.path()).toString());
        job.attempts++;
        job.atMs = nowMs;
        try {
            job.process = new ProcessBuilder(command)
                    .directory(options.resolve(".").toFile())
                    .inheritIO()
                    .start();
        } catch (IOException e) {
            Log.warning(String.valueOf(e.getMessage()));
            events.accept("-script-error", job.path() + " 99 0");
            jobs.remove(job);
        }
    }

    private boolean isOver(Job job, Process process, long nowMs) {
        if (process.isAlive()) {
            if (nowMs - job.atMs > job.script.maxRuntimeMs()) {
                events.accept("-script-timeout", job.path() + " " + process.pid());
                process.destroyForcibly();
            }
            return false;
        }
        int status = process.exitValue();
        boolean signalled = status > SIGNALLED;
        if ((signalled || status == 1) && job.attempts < MAX_ATTEMPTS) {
            job.process = null;
            job.atMs = nowMs + (job.script.retryDelayMs() << (job.attempts - 1));
            return false;
        }
        if (status != 0) {
            events.accept(
                    "-script-error", job.path() + (signalled ? " " + (status - SIGNALLED) + " 0" : " 0 " + status));
        }
        return true;
    }

    int running() {
        return (int) jobs.stream().filter(job -> job.process != null).count();
    }

    int count() {
        return jobs.size();
    }

    Reply describe(long nowMs) {
        return new Reply.Items(jobs.stream().map(job -> describe(job, nowMs)).toList());
    }

    private static Reply describe(Job job, long nowMs) {
        Process process = job.process;
        List<Reply> items = new ArrayList<>(List.of(new Reply.Text("argv"), Reply.texts(job.script.command())));
        Stream.<Object>of(
                        "flags",
                        process == null ? "scheduled" : "running",
                        "pid",
                        process == null ? 0 : process.pid(),
                        process == null ? "run-delay" : "run-time",
                        Math.max(0, process == null ? job.atMs - nowMs : nowMs - job.atMs),
                        "retry-num",
                        job.attempts)
                .forEach(word -> items.add(new Reply.Text(word.toString())));
        return new Reply.Items(items);
    }
}
