package io.slotwright.node.bus;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.bus.TestCluster.Node;
import io.slotwright.node.engine.StopRequest;
import io.slotwright.node.testing.Wire;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One shard of a primary and a follower. */
class RolesTest {
    private TestCluster cluster;
    private Node primary;
    private Node follower;

    @BeforeEach
    void form(@TempDir Path folder) {
        cluster = new TestCluster(folder);
        primary = cluster.form(1).getFirst();
        primary.wire().must("SET", "b", "kept");
        follower = cluster.addFollower(primary);
    }

    @AfterEach
    void stop() {
        cluster.close();
    }

    @Test
    void aFollowerServesReadsOnlyAfterReadOnly() {
        Wire wire = follower.wire();
        String moved = "MOVED 3300 " + primary.address();
        assertThat(wire.error("GET", "b")).isEqualTo(moved);
        wire.must("READONLY");
        assertThat(wire.text("GET", "b")).isEqualTo("kept");
        assertThat(wire.error("SET", "b", "1")).isEqualTo(moved);
        wire.must("READWRITE");
        assertThat(wire.error("GET", "b")).isEqualTo(moved);
    }

    @Test
    void aNodeThatIsLoadingStillRedirects() {
        follower.server().server().engine().setLoading(true);
        Wire wire = follower.wire();
        assertThat(wire.error("SET", "b", "1")).isEqualTo("MOVED 3300 " + primary.address());
        assertThat(wire.error("DBSIZE")).startsWith("LOADING");
        wire.must("READONLY");
        assertThat(wire.error("GET", "b")).startsWith("LOADING");
    }

    @Test
    void shardChannelsReachTheWholeShard() {
        Wire subscriber = follower.server().connect();
        subscriber.must("SSUBSCRIBE", "news");
        primary.wire().must("SPUBLISH", "news", "hello");
        assertThat(subscriber.read()).isEqualTo(List.of("smessage", "news", "hello"));
    }

    @Test
    void handoversBackAndForthLoseNoIncrementAndShowOnlyRedirects() {
        List<Node> pair = List.of(primary, follower);
        List<Wire> wires = pair.stream().map(node -> node.server().connect()).toList();
        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Long> writer =
                CompletableFuture.supplyAsync(() -> count(wires, done), task -> new Thread(task).start());
        for (int round = 1; round <= 10; round++) {
            Node heir = pair.get(round % 2);
            eventually()
                    .until(() -> heir.wire().call("CLUSTER", "FAILOVER") instanceof Wire.Failure
                            && heir.role().equals("master"));
            TestCluster.awaitSync(pair.get(1 - round % 2), heir);
        }
        done.set(true);
        assertThat(writer.join()).isPositive();
    }

    private static long count(List<Wire> wires, AtomicBoolean done) {
        long count = 0;
        for (int at = 0; !done.get() || count == 0; ) {
            Object reply = wires.get(at).call("INCR", "counter");
            if (reply instanceof Wire.Failure failure) {
                assertThat(failure.text()).startsWith("MOVED");
                at = 1 - at;
            } else {
                assertThat(reply).isEqualTo(++count);
            }
        }
        return count;
    }

    @Test
    void aPrimaryHandsOverBeforeItShutsDown() {
        primary.wire().must("SET", "last", "word");
        primary.server().server().shutDown(StopRequest.DEFAULT);
        assertThat(follower.wire().text("GET", "last")).isEqualTo("word");
        assertThat(follower.wire().text("SET", "next", "word")).isEqualTo("OK");
    }

    @Test
    void aPrimaryThatRestartsEmptyIsReplacedAndRefilled() {
        primary.server().close();
        Node returned = cluster.startOn(primary.port(), primary.folder());
        assertThat(returned.id()).isEqualTo(primary.id());
        assertThat(returned.wire().error("GET", "b")).matches("(CLUSTERDOWN|MOVED|LOADING) .*");

        TestCluster.awaitSync(returned, follower);
        assertThat(follower.wire().text("GET", "b")).isEqualTo("kept");
        assertThat(returned.wire().number("DBSIZE")).isOne();
    }

    @Test
    void readyMeansOwningSlotsOrFollowingInSync() {
        assertThat(primary.notReadyReason()).isNull();
        assertThat(follower.notReadyReason()).isNull();
        Node blank = cluster.start();
        TestCluster.meet(blank, primary);
        TestCluster.awaitLinks(List.of(primary, follower, blank));
        assertThat(blank.notReadyReason()).isEqualTo("it has no slots and follows no primary");

        follower.server().close();
        primary.server().close();
        Node returned = cluster.startOn(primary.port(), primary.folder());
        assertThat(returned.notReadyReason()).isNotNull();
        assertThat(returned.wire().error("PSYNC", "?", "-1")).isNotEmpty();
        assertThat(returned.wire().text("CLUSTER", "INFO"))
                .contains("cluster_awaiting_followers:1", "cluster_state:fail");
    }

    @Test
    void aFollowerThatIsResetLeavesEmpty() {
        follower.wire().must("CLUSTER", "RESET", "HARD");
        assertThat(follower.role()).isEqualTo("master");
        assertThat(follower.wire().number("DBSIZE")).isZero();
        assertThat(follower.nodes()).hasLineCount(1).doesNotContain(follower.id());
    }
}
