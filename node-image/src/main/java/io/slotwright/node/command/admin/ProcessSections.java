package io.slotwright.node.command.admin;

import io.slotwright.node.base.Version;
import io.slotwright.node.base.Words;
import io.slotwright.node.engine.Engine;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** INFO's sections Server and CPU. */
final class ProcessSections {
    private ProcessSections() {}

    static void register(Engine engine, String transport) {
        long startNanos = System.nanoTime();
        engine.info().add("Server", fields -> {
            long uptimeSeconds = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startNanos);
            long nowMs = System.currentTimeMillis();
            fields.put("redis_version", Version.REDIS);
            fields.put("slotwright_version", Version.OURS);
            fields.put("redis_git_sha1", "00000000");
            fields.put("redis_git_dirty", 0);
            fields.put("redis_build_id", Version.OURS);
            fields.put("redis_mode", engine.mode());
            fields.put(
                    "os",
                    Stream.of("os.name", "os.version", "os.arch")
                            .map(System::getProperty)
                            .collect(Collectors.joining(" ")));
            fields.put("arch_bits", 64);
            fields.put("multiplexing_api", transport.replace('-', '_'));
            fields.put("event_loops", engine.options().eventLoops().get());
            fields.put("java_version", Runtime.version());
            fields.put("process_id", ProcessHandle.current().pid());
            fields.put("process_supervised", "no");
            fields.put("run_id", engine.runId());
            fields.put("tcp_port", engine.options().port().get());
            fields.put("server_time_usec", nowMs * 1000);
            fields.put("uptime_in_seconds", uptimeSeconds);
            fields.put("uptime_in_days", TimeUnit.SECONDS.toDays(uptimeSeconds));
            fields.put("hz", 10);
            fields.put("configured_hz", 10);
            fields.put("lru_clock", (nowMs / 1000) & 0xFF_FFFF);
            fields.put(
                    "config_file", Words.encode(Objects.toString(engine.config().file(), "")));
            fields.put("io_threads_active", 0);
        });
        engine.info().add("CPU", fields -> {
            ProcessUsage usage = ProcessUsage.now();
            fields.put("used_cpu_sys", usage.systemSeconds());
            fields.put("used_cpu_user", usage.userSeconds());
            fields.put("used_cpu_sys_children", 0.0);
            fields.put("used_cpu_user_children", 0.0);
        });
    }
}
