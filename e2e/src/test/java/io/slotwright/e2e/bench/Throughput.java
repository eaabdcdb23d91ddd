package io.slotwright.e2e.bench;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;

/** Requests per second of the server's CPU, in thousands. */
record Throughput(Bench bench) {
    private static final int WARM_UP_SAMPLES = 6;
    private static final int COMMAND_REQUESTS = 350_000;
    private static final List<String> LPUSH = List.of("LPUSH", "list", Load.VALUE);
    private static final String RATE_LIMITER = """
            local count = redis.call('INCR', KEYS[1])
            if count == 1 then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
            if count > tonumber(ARGV[1]) then return 0 end
            return 1""";

    void strings() {
        bench.withServers(bench.withPeers(bench.ours, bench.oursOnIoUring), List.of(), subjects -> {
            subjects.forEach(subject -> Load.fill(subject, Bench.MILLION));
            for (int pipeline : new int[] {16, 64, 1}) {
                for (List<String> words : List.of(Load.GET, Load.SET)) {
                    String work = words.getFirst() + (pipeline == 1 ? ", no pipeline" : ", pipeline " + pipeline);
                    compare(
                            work,
                            pipeline == 1 ? 0.95 : 1.7,
                            subjects,
                            pipeline,
                            pipeline == 1 ? 50_000 : 500_000,
                            words);
                }
            }
        });
    }

    void commands() {
        String any = Load.RANDOM;
        List<String> tenKeys = Stream.concat(
                        Stream.of("MSET"),
                        Collections.nCopies(10, Load.SET.subList(1, 3)).stream().flatMap(List::stream))
                .toList();
        bench.withServers(bench.withPeers(bench.ours), List.of(), subjects -> {
            for (List<String> words : List.of(
                    List.of("INCR", "counter:" + any),
                    List.of("HSET", "hash", "field:" + any, Load.VALUE),
                    List.of("SADD", "set", "member:" + any),
                    List.of("ZADD", "zset", any, "member:" + any),
                    List.of("XADD", "stream", "*", "field", Load.VALUE),
                    LPUSH)) {
                subjects.forEach(subject -> subject.call(Jedis::flushAll));
                compare(words.getFirst(), 1.2, subjects, 16, COMMAND_REQUESTS, words);
            }
            compare("LRANGE of 100", 1.2, subjects, 16, 30_000, List.of("LRANGE", "list", "0", "99"));
            compare("MSET of 10", 1.2, subjects, 16, 70_000, tenKeys);
            String digest = subjects.stream()
                    .map(subject -> subject.call(client -> client.scriptLoad(RATE_LIMITER)))
                    .toList()
                    .getFirst();
            compare(
                    "EVALSHA, rate limiter",
                    0.8,
                    subjects,
                    16,
                    150_000,
                    List.of("EVALSHA", digest, "1", "rate:" + any, "100", "600000"));
        });
        bench.withServers(bench.withPeers(bench.ours), List.of(), this::compareOnFreshMemory);
    }

    /** On new servers, since a flush leaves each server memory that it has touched. */
    private void compareOnFreshMemory(List<Subject> subjects) {
        subjects.forEach(
                subject -> Load.run(subject, Bench.MILLION, 16, 3 * WARM_UP_SAMPLES * COMMAND_REQUESTS, LPUSH));
        try (LoosePages loose = new LoosePages()) {
            bench.report.compare(
                    "LPUSH, all on fresh memory (k/CPU s)",
                    Report.Better.HIGHER,
                    1.2,
                    Bench.inTurn(Bench.MANY_ROUNDS, subjects, subject -> {
                        loose.take();
                        return Load.thousandsPerCpuSecond(subject, Bench.MILLION, 16, COMMAND_REQUESTS, LPUSH);
                    }));
        }
    }

    /** The follower shares the load's core. */
    void durable() {
        List<String> flags = List.of(
                "--cluster-enabled",
                "yes",
                "--appendonly",
                "yes",
                "--appendfsync",
                "everysec",
                "--auto-aof-rewrite-percentage",
                "0");
        bench.withServers(bench.withPeers(bench.ours), flags, primaries -> {
            List<Subject> followers = primaries.stream().map(this::addFollower).toList();
            primaries.forEach(primary -> Load.fill(primary, Bench.MILLION));
            compare("SET, cluster with follower and AOF", 1.5, primaries, 16, 250_000, Load.SET);
            followers.forEach(Subject::close);
        });
    }

    private Subject addFollower(Subject primary) {
        Subject follower = new Subject(primary.contender, bench.scratch, Subject.LOAD_CORE, "--cluster-enabled", "yes");
        follower.start();
        primary.call(client -> client.clusterAddSlotsRange(0, 16383));
        String id = primary.call(Jedis::clusterMyId);
        follower.call(client -> client.clusterMeet("127.0.0.1", primary.port));
        Stopwatch.until(() -> follower.call(Jedis::clusterNodes).contains(id));
        follower.call(client -> client.clusterReplicate(id));
        Stopwatch.until(() -> primary.reports("replication", "state=online")
                && primary.call(Jedis::clusterInfo).contains("cluster_state:ok"));
        return follower;
    }

    private void compare(
            String work, double target, List<Subject> subjects, int pipeline, int requests, List<String> words) {
        subjects.forEach(subject -> Load.run(subject, Bench.MILLION, pipeline, WARM_UP_SAMPLES * requests, words));
        bench.report.compare(
                work + " (k/CPU s)",
                Report.Better.HIGHER,
                target,
                Bench.inTurn(
                        Bench.MANY_ROUNDS,
                        subjects,
                        subject -> Load.thousandsPerCpuSecond(subject, Bench.MILLION, pipeline, requests, words)));
    }
}
