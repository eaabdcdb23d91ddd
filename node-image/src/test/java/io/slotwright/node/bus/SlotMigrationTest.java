package io.slotwright.node.bus;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Slice;
import io.slotwright.node.bus.TestCluster.Node;
import io.slotwright.node.rdb.Parcel;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.Wire;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** SETSLOTRANGE and MIGRATE SLOTS. The tag {b} is slot 3300 and {f} is slot 3168, both on the first of two nodes. */
class SlotMigrationTest {
    private static final int FIRST = 3168;
    private static final int LAST = 3300;

    private TestCluster cluster;
    private Node source;
    private Node target;
    private Wire from;
    private Wire to;

    @BeforeEach
    void form(@TempDir Path folder) {
        cluster = new TestCluster(folder);
        List<Node> nodes = cluster.form(2, "--enable-debug-command", "local");
        source = nodes.get(0);
        target = nodes.get(1);
        from = source.wire();
        to = target.wire();
    }

    @AfterEach
    void stop() {
        cluster.close();
    }

    private void open() {
        to.must("CLUSTER", "SETSLOTRANGE", FIRST, LAST, "IMPORTING", source.id());
        from.must("CLUSTER", "SETSLOTRANGE", FIRST, LAST, "MIGRATING", target.id());
    }

    private void finish() {
        to.must("CLUSTER", "SETSLOTRANGE", FIRST, LAST, "NODE", target.id());
        from.must("CLUSTER", "SETSLOTRANGE", FIRST, LAST, "NODE", target.id());
    }

    private Object[] migrate(Object... rest) {
        return Stream.concat(Stream.of("MIGRATE", "127.0.0.1", target.port(), "", 0, 120_000), Stream.of(rest))
                .toArray();
    }

    private Object[] migrateSlots() {
        return migrate("REPLACE", "SLOTS", FIRST, LAST);
    }

    @Test
    void everyTypeArrivesWholeAndTheFollowersOfBothSidesKeepUp() {
        Node sourceFollower = cluster.addFollower(source);
        Node targetFollower = cluster.addFollower(target);
        from.must("SET", "{b}string", "value", "EX", 100_000);
        from.must("RPUSH", "{b}list", "x".repeat(5000), "y");
        from.must("SADD", "{b}set", 1, 2, 3);
        from.must("ZADD", "{f}zset", 1.5, "member");
        from.must("HSET", "{f}hash", "kept", 1, "fleeting", 2);
        from.must("HEXPIRE", "{f}hash", 100_000, "FIELDS", 1, "fleeting");
        from.must("XADD", "{f}stream", "1-1", "field", "value");
        from.must("XGROUP", "CREATE", "{f}stream", "group", 0);
        from.must("XGROUP", "CREATECONSUMER", "{f}stream", "group", "never-active");
        List<Object> keys = from.list("KEYS", "*");
        List<Object> dumps = keys.stream().map(key -> from.must("DUMP", key)).toList();
        from.must("SET", "c", "stays");

        open();
        assertThat(from.number(migrateSlots())).isZero();
        finish();

        assertThat(from.list("KEYS", "*")).containsExactly("c");
        assertThat(keys.stream().map(key -> to.must("DUMP", key))).isEqualTo(dumps);
        assertThat(to.number("TTL", "{b}string")).isBetween(90_000L, 100_000L);
        assertThat(to.number("TTL", "{b}list")).isEqualTo(-1);
        Wire copy = targetFollower.wire();
        copy.must("READONLY");
        eventually().untilAsserted(() -> {
            assertThat(sourceFollower.wire().list("KEYS", "*")).containsExactly("c");
            assertThat(keys.stream().map(key -> copy.call("DUMP", key))).isEqualTo(dumps);
        });
        assertThat(copy.number("PEXPIRETIME", "{b}string")).isEqualTo(to.number("PEXPIRETIME", "{b}string"));
    }

    @Test
    void manyOrLargeKeysMoveInBoundedSteps() {
        from.must(Stream.concat(
                        Stream.of("MSET"), IntStream.range(0, 600).boxed().flatMap(i -> Stream.of("{f}" + i, i)))
                .toArray());
        IntStream.range(0, 3).forEach(i -> from.must("SETRANGE", "{b}" + i, 1 << 20, "x"));
        open();

        assertThat(Stream.generate(() -> from.number(migrateSlots())).limit(5)).containsExactly(91L, 2L, 1L, 0L, 0L);
        assertThat(to.number("DBSIZE")).isEqualTo(603);
    }

    @Test
    void anExpiredKeyIsRemovedAndNotSent() {
        from.must("DEBUG", "SET-ACTIVE-EXPIRE", 0);
        long expiresAtMs = System.currentTimeMillis() + 20;
        from.must("SET", "{b}gone", "x", "PXAT", expiresAtMs);
        eventually().until(() -> System.currentTimeMillis() > expiresAtMs);
        open();

        assertThat(from.number(migrateSlots())).isZero();
        assertThat(from.number("DBSIZE") + to.number("DBSIZE")).isZero();
    }

    @Test
    void whatTheTargetRefusesStaysWhole() {
        from.must("SET", "{b}key", "x");
        from.must("SET", "{f}key", "y");
        open();
        to.must("CLUSTER", "SETSLOT", LAST, "STABLE");
        assertThat(from.error(migrateSlots())).endsWith("MOVED 3300 " + source.address());
        open();
        to.must("CONFIG", "SET", "requirepass", "secret");
        to.must("CLIENT", "KILL", "TYPE", "normal");
        assertThat(from.error(migrateSlots())).contains("NOAUTH");
        assertThat(from.error(migrate("REPLACE", "AUTH", "wrong", "SLOTS", FIRST, LAST)))
                .contains("WRONGPASS");
        assertThat(from.error("MIGRATE", "127.0.0.1", Ports.next(), "", 0, 120_000, "REPLACE", "SLOTS", FIRST, LAST))
                .startsWith("IOERR");
        assertThat(from.number("DBSIZE")).isEqualTo(2);
        assertThat(to.number("DBSIZE")).isZero();

        assertThat(from.number(migrate("REPLACE", "AUTH", "secret", "SLOTS", FIRST, LAST)))
                .isZero();
        assertThat(to.number("DBSIZE")).isEqualTo(2);
    }

    @Test
    void aWritePauseHoldsIt() {
        from.must("SET", "{b}key", "x");
        open();
        from.must("CLIENT", "PAUSE", 600_000, "WRITE");
        Wire mover = source.server().connect();
        mover.send(migrateSlots());
        eventually().until(() -> "1".equals(from.info("blocked_clients")));
        assertThat(to.number("DBSIZE")).isZero();

        from.must("CLIENT", "UNPAUSE");
        assertThat(mover.read()).isEqualTo(0L);
        assertThat(to.number("DBSIZE")).isOne();
    }

    @Test
    void itTakesTheRightToEveryKey() {
        from.must("ACL", "SETUSER", "app", "on", "nopass", "+@all", "~app:*", "%R~*");
        from.must("AUTH", "app", "any");

        assertThat(from.error(migrateSlots())).startsWith("NOPERM");
        assertThat(from.error("RESTORE-SLOTS", FIRST, LAST, parcel("{b}key"))).startsWith("NOPERM");
    }

    @Test
    void aRuleForRestoreAskingCoversRestoreSlots() {
        from.must("SET", "{b}key", "x");
        open();
        Object[] asMover = migrate("REPLACE", "AUTH2", "mover", "any", "SLOTS", FIRST, LAST);

        to.must("ACL", "SETUSER", "mover", "on", "nopass", "~*", "+@all", "-restore-asking");
        assertThat(from.error(asMover)).contains("NOPERM", "restore-slots");

        to.must("ACL", "SETUSER", "mover", "-@all", "+select", "+restore-asking");
        assertThat(from.number(asMover)).isZero();
        assertThat(to.number("DBSIZE")).isEqualTo(1);
    }

    @Test
    void badRequestsNameTheirFaultAndChangeNothing() {
        from.must("SET", "{b}key", "x");
        String dump = from.text("DUMP", "{b}key");
        assertThat(from.error(migrate("SLOTS", FIRST, LAST))).contains("needs REPLACE");
        assertThat(from.error(migrate("REPLACE", "COPY", "SLOTS", FIRST, LAST))).contains("neither COPY nor KEYS");
        assertThat(from.error(migrate("REPLACE", "SLOTS", LAST, FIRST))).isEqualTo("ERR Invalid or out of range slot");
        assertThat(from.error(migrate("REPLACE", "SLOTS", FIRST))).isEqualTo("ERR syntax error");
        assertThat(from.error(migrate("REPLACE", "SLOTS", FIRST, 9000))).isEqualTo("MOVED 8192 " + target.address());
        assertThat(from.error("RESTORE-SLOTS", FIRST, LAST, "x" + parcel("{f}new")))
                .contains("checksum");
        assertThat(from.error("RESTORE-SLOTS", FIRST, LAST, dump)).isEqualTo("ERR Bad data format");
        assertThat(from.error("RESTORE-SLOTS", FIRST, LAST, parcel("{f}new", "c")))
                .contains("a key of slot 7365");
        from.must("MULTI");
        from.must(migrateSlots());
        assertThat(from.list("EXEC").toString()).contains("cannot be moved from a transaction");
        assertThat(from.list("KEYS", "*")).containsExactly("{b}key");
    }

    private static String parcel(String... keys) {
        Parcel parcel = new Parcel();
        Stream.of(keys).forEach(key -> parcel.add(Slice.of(key), new LooseCell(ValueType.STRING), Parcel.NO_EXPIRY));
        return parcel.seal().text();
    }

    @Test
    void aRangeIsSetAsAWholeOrNotAtAll() {
        from.must("SET", "{b}key", "x");
        assertThat(from.error("CLUSTER", "SETSLOTRANGE", 8000, 8200, "MIGRATING", target.id()))
                .isEqualTo("ERR I'm not the owner of hash slot 8192");
        assertThat(from.error("CLUSTER", "SETSLOTRANGE", FIRST, LAST, "NODE", target.id()))
                .contains("hashslot 3300");
        assertThat(from.error("CLUSTER", "SETSLOTRANGE", LAST, FIRST, "STABLE")).contains("is greater than end slot");
        assertThat(source.nodes()).contains(" 0-8191\n");

        open();
        assertThat(source.nodes()).contains("[3168->-", "[3300->-");
        from.must("CLUSTER", "SETSLOTRANGE", FIRST, LAST, "STABLE");
        assertThat(source.nodes()).contains(" 0-8191\n");
    }
}
