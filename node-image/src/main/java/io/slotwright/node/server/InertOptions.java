package io.slotwright.node.server;

import io.slotwright.node.base.Log;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Directive;
import io.slotwright.node.config.Formats;
import java.util.ArrayList;
import java.util.List;

/** Redis's options that tune what this server does not have. They are accepted, kept for CONFIG, and logged if set. */
final class InertOptions {
    /** Names with Redis's defaults. */
    private static final String OPTIONS = """
            daemonize=no supervised=no always-show-logo=no set-proc-title=yes proc-title-template= locale-collate=
            syslog-enabled=no syslog-ident=redis syslog-facility=local0 crash-log-enabled=yes crash-memcheck-enabled=yes
            use-exit-on-panic=no watchdog-period=0 ignore-warnings= socket-mark-id=0 enable-module-command=no
            hz=10 dynamic-hz=yes activerehashing=yes active-expire-effort=1 maxmemory-eviction-tenacity=10
            io-threads=1 io-threads-do-reads=no server_cpulist= bio_cpulist= aof_rewrite_cpulist= bgsave_cpulist=
            oom-score-adj=no oom-score-adj-values= disable-thp=yes jemalloc-bg-thread=yes
            lazyfree-lazy-eviction=no lazyfree-lazy-expire=no lazyfree-lazy-server-del=no lazyfree-lazy-user-del=no
            lazyfree-lazy-user-flush=no replica-lazy-flush=no
            activedefrag=no active-defrag-ignore-bytes=104857600 active-defrag-threshold-lower=10
            active-defrag-threshold-upper=100 active-defrag-cycle-min=1 active-defrag-cycle-max=25
            active-defrag-max-scan-fields=1000 sanitize-dump-payload=no
            hash-max-listpack-entries=512 hash-max-listpack-value=64 list-max-listpack-size=-2 list-compress-depth=0
            list-max-ziplist-entries= list-max-ziplist-value= set-max-intset-entries=512 set-max-listpack-entries=128
            set-max-listpack-value=64 zset-max-listpack-entries=128 zset-max-listpack-value=64
            stream-node-max-bytes=4096
            rdb-del-sync-files=no rdb-save-incremental-fsync=yes aof-rewrite-incremental-fsync=yes
            repl-diskless-sync=yes repl-diskless-sync-delay=5 repl-diskless-sync-max-replicas=0 repl-diskless-load=disabled
            repl-disable-tcp-nodelay=no
            repl-backlog-ttl=3600 propagation-error-behavior=ignore replica-ignore-disk-write-errors=no
            aof-use-rdb-preamble=yes aof-timestamp-enabled=no no-appendfsync-on-rewrite=no
            lua-replicate-commands=yes gopher-enabled=no shutdown-on-sigint=default
            tls-session-caching=yes tls-session-cache-size=20480 tls-session-cache-timeout=300 tls-dh-params-file=
            aof-disable-auto-gc=no bind-source-addr=
            """;

    private InertOptions() {}

    /** Call it last: an option that some part has declared does have a meaning. */
    static void declare(Config config) {
        List<String> given = new ArrayList<>();
        for (String option : Formats.WORDS.parse(OPTIONS)) {
            String name = option.substring(0, option.indexOf('='));
            if (config.find(name) == null
                    && config.declareWords(name, option.substring(name.length() + 1), Formats.TEXT)
                            .wasGiven()) {
                given.add(name);
            }
        }
        if (!given.isEmpty()) {
            Log.notice("These options have no effect in Slotwright: " + String.join(", ", given));
        }
        List<Directive> modules = config.directives("loadmodule");
        if (!modules.isEmpty()) {
            throw modules.getFirst().error("Slotwright cannot load Redis modules");
        }
    }
}
