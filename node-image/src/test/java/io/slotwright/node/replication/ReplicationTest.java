package io.slotwright.node.replication;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.Authority;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.Servers;
import io.slotwright.node.testing.Servers.Node;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplicationTest {
    @TempDir
    Path folder;

    private Servers servers;
    private Node primary;

    @BeforeEach
    void start() {
        servers = new Servers(folder);
        primary = servers.start();
    }

    @AfterEach
    void stop() {
        servers.close();
    }

    @Test
    void replacesItsDataAndThenFollowsEveryDatabase() {
        primary.must("SET", "before", 1);
        Node follower = servers.start();
        follower.must("SET", "its own", 1);
        follower.follow(primary.port());
        primary.must("SELECT", 5);
        primary.must("SET", "after", 2, "EX", 100_000);

        assertThat(primary.must("WAIT", 1, 0)).isEqualTo(1L);

        assertThat(follower.client().list("KEYS", "*")).containsExactly("before");
        follower.must("SELECT", 5);
        assertThat(follower.must("PEXPIRETIME", "after")).isEqualTo(primary.must("PEXPIRETIME", "after"));
        assertThat(follower.client().error("SET", "a", 1)).startsWith("READONLY");
        assertThat(follower.client().list("ROLE")).startsWith("slave", "127.0.0.1", (long) primary.port(), "connected");
        assertThat(primary.info("slave0")).startsWith("ip=127.0.0.1,port=" + follower.port() + ",state=online");
    }

    @Test
    void resumesInTheRightDatabaseAfterADroppedLink() {
        Node follower = servers.start().follow(primary.port());
        primary.must("SELECT", 2);
        primary.must("INCR", "count");
        follower.catchUpWith(primary);

        follower.must("CLIENT", "KILL", "TYPE", "master");
        primary.must("INCR", "count");
        primary.awaitInfo("sync_partial_ok", "1");
        follower.catchUpWith(primary);

        follower.must("SELECT", 2);
        assertThat(follower.must("GET", "count")).isEqualTo("2");
        assertThat(primary.info("sync_full")).isEqualTo("1");
    }

    @Test
    void syncsFullyOnceTheBacklogHasMovedOn() {
        primary.must("CONFIG", "SET", "repl-backlog-size", "16kb");
        Node follower = servers.start().follow(primary.port());
        follower.must("REPLICAOF", "127.0.0.1", Ports.next());
        primary.must("SET", "large", "x".repeat(200_000));

        follower.follow(primary.port());

        assertThat(follower.must("STRLEN", "large")).isEqualTo(200_000L);
        assertThat(primary.info("sync_partial_err")).isEqualTo("1");
    }

    @Test
    void aChainResumesAfterAPromotionButANodeThatWentFurtherDoesNot() {
        Node middle = servers.start().follow(primary.port());
        primary.must("SELECT", 1);
        primary.must("SET", "shared", 1);
        middle.catchUpWith(primary);
        Node last = servers.start().follow(middle.port());
        primary.must("INCR", "shared");
        last.catchUpWith(primary);

        middle.must("REPLICAOF", "NO", "ONE");
        middle.must("SET", "new", 1);
        last.catchUpWith(middle);
        assertThat(middle.info("sync_full")).isEqualTo("1");
        assertThat(last.must("GET", "new")).isEqualTo("1");
        last.must("SELECT", 1);
        assertThat(last.must("GET", "shared")).isEqualTo("2");

        primary.must("INCR", "shared");
        primary.follow(middle.port());
        assertThat(middle.info("sync_full")).isEqualTo("2");
        assertThat(primary.must("GET", "shared")).isEqualTo("2");
    }

    @Test
    void onlyThePrimaryRemovesExpiredKeys() {
        Node follower = servers.start().follow(primary.port());
        primary.server().server().engine().janitor().setExpiresKeys(false);
        primary.must("SET", "brief", 1, "PX", 1);
        follower.catchUpWith(primary);

        eventually().until(() -> follower.must("GET", "brief") == null);
        assertThat(follower.must("DBSIZE")).isEqualTo(1L);
        primary.server().server().engine().janitor().setExpiresKeys(true);
        eventually().until(() -> follower.must("DBSIZE").equals(0L));
    }

    @Test
    void failoverSwapsTheRolesAndLosesNoAcknowledgedWrite() {
        Node heir = servers.start().follow(primary.port());
        primary.must("INCR", "count");
        primary.must("WAIT", 1, 0);
        Wire writer = primary.server().connect();
        CompletableFuture<Long> acknowledged = CompletableFuture.supplyAsync(
                () -> {
                    long last = 1;
                    while (writer.call("INCR", "count") instanceof Long value) {
                        last = value;
                    }
                    return last;
                },
                Thread.ofPlatform()::start);
        eventually().until(() -> !primary.must("GET", "count").equals("1"));

        primary.must("FAILOVER", "TO", "127.0.0.1", heir.port());

        assertThat(acknowledged.join()).asString().isEqualTo(heir.must("GET", "count"));
        primary.catchUpWith(heir);
        assertThat(heir.info("role")).isEqualTo("master");
        assertThat(heir.info("sync_full")).isEqualTo("0");
        assertThat(primary.info("master_failover_state")).isEqualTo("no-failover");
    }

    @Test
    void failoverIsCalledOffIfTheHeirCannotBeReached() {
        assertThat(primary.client().error("FAILOVER")).isEqualTo("ERR FAILOVER requires connected replicas.");
        servers.start("--replica-announce-port", "" + Ports.next()).follow(primary.port());

        primary.must("FAILOVER");

        primary.must("SET", "key", 1);
        assertThat(primary.info("role")).isEqualTo("master");
    }

    @Test
    void refusesWritesWithTooFewFollowers() {
        primary.must("CONFIG", "SET", "min-slaves-to-write", 1, "min-slaves-max-lag", 1000);
        assertThat(primary.client().error("SET", "key", 1)).startsWith("NOREPLICAS");
        assertThat(primary.must("WAIT", 1, 1)).isEqualTo(0L);

        Node follower = servers.start().follow(primary.port());
        primary.must("WAIT", 1, 0);
        primary.must("SET", "key", 1);

        follower.server().close();
        eventually().until(() -> primary.client().call("SET", "key", 2) instanceof Wire.Failure);
    }

    @Test
    void aPrimaryThatReturnsEmptyErasesNobody() {
        primary.must("SET", "key", 1);
        Node follower = servers.start("--replica-serve-stale-data", "no").follow(primary.port());

        Node returned = servers.restart(primary, "--await-role", "yes");

        assertThat(returned.info("awaiting_role")).isEqualTo("1");
        assertThat(returned.client().error("SET", "key", 2)).startsWith("READONLY");
        assertThat(returned.client().error("PSYNC", "?", -1)).startsWith("NOMASTERLINK");
        follower.awaitInfo("master_link_status", "down");
        assertThat(follower.client().error("GET", "key")).startsWith("MASTERDOWN");
        follower.must("REPLICAOF", "NO", "ONE");
        assertThat(returned.follow(follower.port()).must("GET", "key")).isEqualTo("1");
    }

    @Test
    void linksProveTheSecret() throws IOException {
        String ours = Files.writeString(folder.resolve("ours"), "one").toString();
        String theirs = Files.writeString(folder.resolve("theirs"), "two").toString();
        Node guarded = servers.start("--link-secret-file", ours);
        Node stranger = servers.start("--link-secret-file", theirs);
        stranger.must("SET", "its own", 1);
        assertThat(guarded.client().error("PSYNC", "?", -1)).contains("link secret");

        stranger.must("REPLICAOF", "127.0.0.1", guarded.port());
        eventually().until(() -> Long.parseLong(guarded.info("total_connections_received")) > 3);
        servers.start("--link-secret-file", ours).follow(guarded.port());

        assertThat(guarded.info("sync_full")).isEqualTo("1");
        assertThat(stranger.must("GET", "its own")).isEqualTo("1");
    }

    @Test
    void replicatesAndMigratesOverTls() throws IOException {
        Authority authority = new Authority(Files.createDirectory(folder.resolve("certificates")));
        authority.issue("node");
        int tlsPort = Ports.next();
        Node secured = servers.start(authority.flags("node", "--tls-port", "" + tlsPort));
        Node sender = servers.start(authority.flags("node", "--tls-cluster", "yes"));
        secured.must("SET", "synced", "x".repeat(500_000));
        Node follower = servers.start(authority.flags("node", "--tls-replication", "yes"))
                .follow(tlsPort);

        sender.must("SET", "moved", 1);
        sender.must("MIGRATE", "127.0.0.1", tlsPort, "moved", 0, 120_000);

        follower.catchUpWith(secured);
        assertThat(follower.client().list("KEYS", "*")).containsExactlyInAnyOrder("synced", "moved");
    }

    @Test
    void logsInAsAUserWithTheLeastRights() {
        primary.must("ACL", "SETUSER", "copy", "on", ">word", "+psync", "+replconf", "+ping");
        primary.must("CONFIG", "SET", "requirepass", "other");
        primary.must("SET", "key", 1);

        Node follower =
                servers.start("--masteruser", "copy", "--masterauth", "word").follow(primary.port());

        assertThat(follower.must("GET", "key")).isEqualTo("1");
    }

    @Test
    void dropsAFollowerThatStopsReading() {
        primary.must("CONFIG", "SET", "client-output-buffer-limit", "replica 1mb 0 0");
        primary.server().connect().send("PSYNC", "?", -1);
        primary.awaitInfo("connected_slaves", "1");

        eventually().until(() -> {
            primary.must("SET", "large", "x".repeat(900_000));
            return primary.info("connected_slaves").equals("0");
        });

        assertThat(Long.parseLong(primary.info("client_output_buffer_limit_disconnections")))
                .isPositive();
    }

    @Test
    void aShutdownWaitsUntilTheFollowerHasEverything() {
        primary.must("CONFIG", "SET", "shutdown-timeout", 120);
        Node follower = servers.start().follow(primary.port());
        primary.must("SETRANGE", "large", 0, "x".repeat(5_000_000));

        primary.shutDown();

        assertThat(follower.must("STRLEN", "large")).isEqualTo(5_000_000L);
    }
}
