package io.slotwright.operator.act;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.link.Reply;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.plan.Step;
import io.slotwright.operator.settings.Acl;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/** Turns a step into commands to a node. It decides nothing, and it has no command that resets or flushes. */
final class Actor {
    /** Above the time for which MIGRATE waits for its target, so that its own error gets through. */
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    /** A primary gives up on a handover after this long, and takes writes again. */
    private static final Duration HANDOVER_TIMEOUT = Duration.ofSeconds(5);

    private static final Duration POLL = Duration.ofMillis(20);
    private static final long SENTINEL_FAILOVER_TIMEOUT_MS = 20_000;

    private final String primaryName;
    private final Connector connector;

    Actor(String primaryName, Connector connector) {
        this.primaryName = primaryName;
        this.connector = connector;
    }

    void take(Step.OnNode step) {
        try (NodeLink link = open(step.node())) {
            switch (step) {
                case Step.Meet meet -> {
                    Address other = meet.other().address();
                    link.call("CLUSTER", "MEET", other.host(), other.port());
                }
                case Step.Follow follow -> follow(link, follow.leader());
                case Step.Promote promote -> promote(link, promote);
                case Step.HandOver handOver -> handOver(link, handOver);
                case Step.Disconnect _ -> link.call("CLIENT", "KILL", "TYPE", "normal");
                case Step.Claim claim -> claim(link, claim);
                case Step.Move move -> move(link, move);
                case Step.Stabilize stabilize ->
                    link.callAll(new Dialect.KeyByKey().setSlots(stabilize.slots(), "STABLE"));
                case Step.Forget forget -> forget(link, forget.ids());
                case Step.Configure configure ->
                    link.callAll(configure.options().entrySet().stream()
                            .map(option -> List.of("CONFIG", "SET", option.getKey(), option.getValue()))
                            .toList());
                case Step.SetUsers users -> setUsers(link, users.acl());
                case Step.Monitor monitor -> monitor(link, monitor);
                case Step.Unmonitor _ -> link.call("SENTINEL", "REMOVE", primaryName);
                case Step.Rediscover _ -> link.call("SENTINEL", "RESET", primaryName);
            }
        }
    }

    /** An address may have passed to another node since it was observed, so a cluster node is asked who it is. */
    private NodeLink open(Node node) {
        NodeLink link = connector.open(node.address(), TIMEOUT);
        try {
            if (clustered(node) && !link.call("CLUSTER", "MYID").text().equals(node.id())) {
                throw new IllegalStateException(node.name() + " was replaced meanwhile");
            }
            return link;
        } catch (RuntimeException e) {
            link.close();
            throw e;
        }
    }

    private static boolean clustered(Node node) {
        return !node.id().isEmpty();
    }

    private static void follow(NodeLink link, Node leader) {
        if (clustered(leader)) {
            link.call("CLUSTER", "REPLICATE", leader.id());
        } else {
            link.call("REPLICAOF", leader.announced().host(), leader.announced().port());
        }
    }

    private static void promote(NodeLink link, Step.Promote step) {
        if (!clustered(step.node())) {
            link.call("REPLICAOF", "NO", "ONE");
        } else if (!leads(link)) {
            link.call("CLUSTER", "FAILOVER", step.byVote() ? "FORCE" : "TAKEOVER");
            awaitLead(link);
        }
    }

    private void handOver(NodeLink link, Step.HandOver step) {
        Address heir = step.node().announced();
        Node sentinel = step.sentinel();
        if (clustered(step.node())) {
            link.call("CLUSTER", "FAILOVER");
        } else if (sentinel != null) {
            try (NodeLink judge = open(sentinel)) {
                judge.call("SENTINEL", "FAILOVER", primaryName, "COORDINATED", "TO", heir.host(), heir.port());
            }
        } else {
            try (NodeLink leader = open(step.leader())) {
                leader.call("FAILOVER", "TO", heir.host(), heir.port(), "TIMEOUT", HANDOVER_TIMEOUT.toMillis());
            }
        }
        awaitLead(link);
    }

    private static void awaitLead(NodeLink link) {
        long deadline = System.nanoTime() + HANDOVER_TIMEOUT.plusSeconds(1).toNanos();
        while (!leads(link)) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("it did not become the primary in time");
            }
            LockSupport.parkNanos(POLL.toNanos());
        }
    }

    private static boolean leads(NodeLink link) {
        return "master".equals(link.call("INFO", "replication").fields().get("role"));
    }

    /** ADDSLOTS refuses a slot that the node takes to be another's, and only a higher epoch overrules that other. */
    private static void claim(NodeLink link, Step.Claim step) {
        Node node = step.node();
        Slots free =
                node.view().peers().values().stream().map(peer -> peer.slots()).reduce(step.slots(), Slots::minus);
        Slots disowned = step.slots().minus(free);
        List<List<?>> commands = new ArrayList<>();
        if (!disowned.isEmpty()) {
            commands.add(List.of("CLUSTER", "BUMPEPOCH"));
            commands.addAll(new Dialect.KeyByKey().setSlots(disowned, "NODE", node.id()));
        }
        if (!free.isEmpty()) {
            commands.add(command(
                    List.of("CLUSTER", "ADDSLOTS"), free.stream().boxed().toList()));
        }
        link.callAll(commands);
    }

    private void move(NodeLink source, Step.Move step) {
        try (NodeLink target = open(step.target())) {
            new SlotMover(step, source, target, connector.migrateLogin()).move();
        }
    }

    /** Nodes pass a FORGET on to each other, so one may have forgotten already. */
    private static void forget(NodeLink link, List<String> ids) {
        link.tryAll(ids.stream().map(id -> List.of("CLUSTER", "FORGET", id)).toList()).stream()
                .filter(reply -> !String.valueOf(reply.value()).contains("Unknown node"))
                .forEach(Reply::orThrow);
    }

    private static void setUsers(NodeLink link, Acl acl) {
        List<List<?>> commands = new ArrayList<>();
        acl.users().forEach((name, rules) -> commands.add(command(List.of("ACL", "SETUSER", name), rules)));
        link.call("ACL", "USERS").items().stream()
                .map(Reply::text)
                .filter(name -> !acl.users().containsKey(name) && !name.equals(Acl.REVISION))
                .forEach(name -> commands.add(List.of("ACL", "DELUSER", name)));
        link.callAll(commands);
        link.callAll(List.of(command(List.of("ACL", "SETUSER", Acl.REVISION), acl.revisionRules())));
    }

    private void monitor(NodeLink link, Step.Monitor step) {
        Address primary = step.leader().announced();
        Address watched = step.node().watch().primary();
        List<List<?>> commands = new ArrayList<>();
        if (!primary.equals(watched)) {
            if (watched != null) {
                commands.add(List.of("SENTINEL", "REMOVE", primaryName));
            }
            commands.add(List.of("SENTINEL", "MONITOR", primaryName, primary.host(), primary.port(), step.quorum()));
        }
        List<Object> options = new ArrayList<>(List.of("quorum", step.quorum()));
        options.addAll(List.of("failover-timeout", SENTINEL_FAILOVER_TIMEOUT_MS));
        options.addAll(List.of("down-after-milliseconds", step.downAfterMs()));
        Connector.Login login = step.login();
        if (login != null) {
            options.addAll(List.of("auth-user", login.user(), "auth-pass", login.password()));
        }
        commands.add(command(List.of("SENTINEL", "SET", primaryName), options));
        link.callAll(commands);
    }

    static List<Object> command(List<?> head, List<?> tail) {
        return Stream.<Object>concat(head.stream(), tail.stream()).toList();
    }
}
