package io.slotwright.node.sentinel;

import io.slotwright.node.sentinel.Instance.Kind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The commands that only read. Reach it through {@link SentinelCore#reports}. */
public final class SentinelReports {
    private final SentinelState state;

    SentinelReports(SentinelState state) {
        this.state = state;
    }

    public String myId() {
        return state.myId;
    }

    public List<String> names() {
        return List.copyOf(state.groups.keySet());
    }

    public Reply primaries() {
        return describe(state.groups.values().stream().map(group -> group.primary));
    }

    public Reply primary(String name) {
        return describe(state.group(name).primary);
    }

    public Reply followers(String name) {
        return describe(state.group(name).followers.stream().filter(follower -> follower.report.announced()));
    }

    public Reply sentinels(String name) {
        return describe(state.group(name).sentinels.stream());
    }

    public Reply primaryAddress(String name) {
        Group group = state.groups.get(name);
        if (group == null) {
            return new Reply.Nil(true);
        }
        Address address = state.announced(group.currentAddress());
        return Reply.texts(List.of(address.host(), Integer.toString(address.port())));
    }

    public Reply checkQuorum(String name) {
        Group group = state.group(name);
        long usable = 1
                + group.sentinels.stream()
                        .filter(sentinel -> !sentinel.isDown())
                        .count();
        List<String> problems = new ArrayList<>();
        if (usable < group.options.quorum()) {
            problems.add("Not enough available Sentinels to reach the specified quorum for this master");
        }
        if (usable < group.majority()) {
            problems.add("Not enough available Sentinels to reach the majority and authorize a failover");
        }
        return problems.isEmpty()
                ? new Reply.Status(
                        "OK " + usable + " usable Sentinels. Quorum and failover authorization can be reached")
                : new Reply.Failure("NOQUORUM " + usable + " usable Sentinels. " + String.join(". ", problems));
    }

    /** The last INFO of each server of these names, or of all names. */
    public Reply infoCache(List<String> names) {
        List<Reply> items = new ArrayList<>();
        for (Group group : state.groups.values()) {
            if (names.isEmpty() || names.contains(group.name)) {
                items.add(new Reply.Text(group.name));
                items.add(new Reply.Items(Stream.concat(Stream.of(group.primary), group.followers.stream())
                        .map(this::cachedInfo)
                        .toList()));
            }
        }
        return new Reply.Items(items);
    }

    private Reply cachedInfo(Instance server) {
        Reply text = server.infoText == null ? new Reply.Nil(false) : new Reply.Text(server.infoText);
        return new Reply.Items(List.of(new Reply.Count(age(server.infoAtMs)), text));
    }

    /** The options that SENTINEL CONFIG can read. */
    public Map<String, String> options() {
        Map<String, String> options = new LinkedHashMap<>(state.options.all());
        options.remove(GlobalOptions.DENY_SCRIPTS_RECONFIG);
        return options;
    }

    public Reply periods() {
        Map<String, String> fields = new LinkedHashMap<>();
        for (Period period : Period.values()) {
            fields.put(period.label(), Long.toString(state.period(period)));
        }
        return new Reply.Fields(fields);
    }

    /** The fields of INFO's Sentinel section. */
    public Map<String, Object> info(int runningScripts, int queuedScripts) {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("sentinel_masters", state.groups.size());
        fields.put("sentinel_tilt", state.isTilted() ? 1 : 0);
        fields.put("sentinel_tilt_since_seconds", state.isTilted() ? state.since(state.tiltSinceMs) / 1000 : -1);
        fields.put("sentinel_running_scripts", runningScripts);
        fields.put("sentinel_scripts_queue_length", queuedScripts);
        fields.put(
                "sentinel_simulate_failure_flags",
                (state.simulatedFailures.contains("crash-after-election") ? 1 : 0)
                        + (state.simulatedFailures.contains("crash-after-promotion") ? 2 : 0));
        int index = 0;
        for (Group group : state.groups.values()) {
            String status = group.primary.isDown() ? "sdown" : "ok";
            Address address = state.announced(group.primary.address);
            fields.put(
                    "master" + index++,
                    "name=" + group.name + ",status=" + (group.isAgreedDown() ? "odown" : status)
                            + ",address=" + address.host() + ":" + address.port() + ",slaves=" + group.followers.size()
                            + ",sentinels=" + (group.sentinels.size() + 1));
        }
        return fields;
    }

    private Reply describe(Stream<Instance> instances) {
        return new Reply.Items(instances.map(this::describe).toList());
    }

    private Reply describe(Instance instance) {
        Map<String, String> fields = new LinkedHashMap<>();
        BiConsumer<String, Object> put = (key, value) -> fields.put(key, value.toString());
        Address address = state.announced(instance.address);
        put.accept("name", state.nameOf(instance));
        put.accept("ip", address.host());
        put.accept("port", address.port());
        put.accept("runid", instance.runId);
        put.accept("flags", flags(instance));
        put.accept("link-pending-commands", instance.commands == null ? 0 : instance.commands.pending.size());
        put.accept("link-refcount", 1);
        put.accept("last-ping-sent", age(instance.waitingSinceMs));
        put.accept("last-ok-ping-reply", age(instance.availableAtMs));
        put.accept("last-ping-reply", age(instance.answeredAtMs));
        if (instance.isDown()) {
            put.accept("s-down-time", age(instance.downSinceMs));
        }
        put.accept("down-after-milliseconds", instance.group.options.downAfterMs());
        if (instance.kind != Kind.SENTINEL) {
            put.accept("info-refresh", age(instance.infoAtMs));
            put.accept("role-reported", instance.report.role());
            put.accept("role-reported-time", age(instance.roleSinceMs));
        }
        switch (instance.kind) {
            case MASTER -> describeGroup(instance.group, put);
            case SLAVE -> describeFollower(instance.report, put);
            case SENTINEL -> {
                put.accept("last-hello-message", age(instance.helloHeardAtMs));
                put.accept("voted-leader", instance.votedFor.isEmpty() ? "?" : instance.votedFor);
                put.accept("voted-leader-epoch", instance.votedInEpoch);
            }
        }
        return new Reply.Fields(fields);
    }

    private void describeGroup(Group group, BiConsumer<String, Object> put) {
        if (group.failover != null) {
            put.accept("failover-state", group.failover.step.name().toLowerCase(Locale.ROOT));
        }
        if (group.isAgreedDown()) {
            put.accept("o-down-time", age(group.agreedDownSinceMs));
        }
        put.accept("config-epoch", group.configEpoch);
        put.accept("num-slaves", group.followers.size());
        put.accept("num-other-sentinels", group.sentinels.size());
        put.accept("quorum", group.options.quorum());
        put.accept("failover-timeout", group.options.failoverTimeoutMs());
        put.accept("parallel-syncs", group.options.parallelSyncs());
        for (String script : List.of(GroupOptions.NOTIFICATION_SCRIPT, GroupOptions.RECONFIG_SCRIPT)) {
            if (!group.options.text(script).isEmpty()) {
                put.accept(script, group.options.text(script));
            }
        }
    }

    private static void describeFollower(ServerReport report, BiConsumer<String, Object> put) {
        Address primary = Objects.requireNonNullElse(report.primary(), new Address("?", 0));
        put.accept("master-link-down-time", report.linkDownMs());
        put.accept("master-link-status", report.linkUp() ? "ok" : "err");
        put.accept("master-host", primary.host());
        put.accept("master-port", primary.port());
        put.accept("slave-priority", report.priority());
        put.accept("slave-repl-offset", report.offset());
        put.accept("replica-announced", report.announced() ? 1 : 0);
    }

    private static String flags(Instance instance) {
        Failover failover = instance.group.failover;
        boolean primary = instance.kind == Kind.MASTER;
        Map<String, Boolean> flags = new LinkedHashMap<>();
        flags.put("s_down", instance.isDown());
        flags.put("o_down", primary && instance.group.isAgreedDown());
        flags.put(instance.kind.label(), true);
        flags.put("disconnected", !instance.isConnected());
        flags.put("master_down", instance.saysDown);
        flags.put("failover_in_progress", primary && failover != null);
        flags.put("promoted", failover != null && failover.promoted == instance);
        flags.put("reconf_sent", instance.repointing == Instance.Repointing.SENT);
        flags.put("reconf_inprog", instance.repointing == Instance.Repointing.IN_PROGRESS);
        flags.put("reconf_done", instance.repointing == Instance.Repointing.DONE);
        flags.put("force_failover", primary && failover != null && failover.request != null);
        return flags.keySet().stream().filter(flags::get).collect(Collectors.joining(","));
    }

    private long age(long thenMs) {
        return thenMs == 0 ? 0 : state.since(thenMs);
    }
}
