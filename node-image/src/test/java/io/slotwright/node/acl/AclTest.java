package io.slotwright.node.acl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.config.Config;
import io.slotwright.node.engine.AccessControl;
import io.slotwright.node.server.Server;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AclTest {
    @TempDir
    Path folder;

    private static Wire signIn(TestServer server, String user, String password) {
        Wire client = server.connect();
        client.must("AUTH", user, password);
        return client;
    }

    private static Object[] words(String line) {
        return line.split(" ", -1);
    }

    @Test
    void requirepassGuardsEveryCommandButAuth() {
        try (TestServer server = TestServer.start(folder, "--requirepass", "secret")) {
            Wire client = server.connect();
            assertThat(client.error("GET", "key")).startsWith("NOAUTH");
            assertThat(client.error("AUTH", "wrong")).startsWith("WRONGPASS");
            assertThat(client.error("AUTH", "nobody", "secret")).startsWith("WRONGPASS");
            assertThat(client.error("MULTI")).startsWith("NOAUTH");
            assertThat(client.text("AUTH", "secret")).isEqualTo("OK");
            assertThat(client.call("GET", "key")).isNull();
        }
    }

    @Test
    void aStrangerCannotMakeItHoldMuch() {
        try (TestServer server = TestServer.start(folder, "--requirepass", "secret")) {
            Wire bulk = server.connect();
            bulk.sendRaw("*2\r\n$4\r\nAUTH\r\n$1000000\r\n");
            assertThat(bulk.readUntilClosed()).contains("unauthenticated bulk length");
            Wire list = server.connect();
            list.sendRaw("*1000000\r\n");
            assertThat(list.readUntilClosed()).contains("unauthenticated multibulk length");
        }
    }

    /** Redis 7.0 words its denials differently, so only the verdicts are compared. */
    @Test
    void allowsWhatRedisAllows() {
        List<String> users = List.of(
                "~* +@all -@dangerous",
                "~a* +@read",
                "%R~a* %W~b* +@all",
                "%RW~a %W~b +@write -del +@string",
                "+get ~a (+set ~b) (+@keyspace %R~*)",
                "-@all +select|1 +acl|whoami",
                "allkeys +acl -acl|list",
                "~[ab] +@fast -@read +mget",
                "+@all ~* reset +@slow ~c");
        List<String> commands = List.of(
                "GET a",
                "GET b",
                "SET a 1",
                "SET b 1",
                "SET b 1 GET",
                "MGET a b",
                "MSET a 1 c 2",
                "DEL a",
                "DEL b",
                "COPY a b",
                "COPY b a",
                "RENAME a b",
                "EXISTS b",
                "STRLEN b",
                "APPEND b x",
                "INCR b",
                "GETDEL a",
                "TTL b",
                "EXPIRE b 1",
                "KEYS *",
                "FLUSHALL",
                "SELECT 1",
                "SELECT 2",
                "ACL WHOAMI",
                "ACL LIST",
                "MULTI",
                "AUTH x",
                "WATCH c");
        try (TestServer server = TestServer.start(folder);
                RealRedis redis = RealRedis.start(folder);
                Wire theirs = redis.connect()) {
            Wire ours = server.connect();
            for (String rules : users) {
                Stream.of(ours, theirs).forEach(wire -> wire.must(words("ACL SETUSER u reset " + rules)));
                for (String command : commands) {
                    Object[] dryRun = words("ACL DRYRUN u " + command);
                    assertThat(ours.text(dryRun).equals("OK"))
                            .as(rules + ": " + command)
                            .isEqualTo(theirs.text(dryRun).equals("OK"));
                }
            }
            for (String bad : List.of(
                    "+nosuch",
                    "+@nosuch",
                    "~* ~a",
                    "&* &a",
                    "#short",
                    "<absent",
                    "%X~a",
                    "(+get",
                    "(on)",
                    "what",
                    "-select|1",
                    "+acl|nosuch")) {
                Object[] change = words("ACL SETUSER u reset " + bad);
                assertThat(ours.error(change)).isEqualTo(theirs.error(change));
            }
        }
    }

    @Test
    void refusesAndLogsAlsoInATransaction() {
        try (TestServer server = TestServer.start(folder)) {
            Wire admin = server.connect();
            admin.must(words("ACL SETUSER app on >pw ~app:* +@all -flushall"));
            Wire app = signIn(server, "app", "pw");
            assertThat(app.error("FLUSHALL"))
                    .isEqualTo("NOPERM User app has no permissions to run the 'flushall' command");
            assertThat(app.error("GET", "other")).isEqualTo("NOPERM No permissions to access a key");
            app.error("GET", "other");
            assertThat(admin.list("ACL", "LOG"))
                    .hasSize(2)
                    .first()
                    .asString()
                    .startsWith("[count, 2, reason, key, context, toplevel, object, other, username, app,");

            app.must("MULTI");
            app.must("SET", "app:1", "x");
            admin.must("ACL", "SETUSER", "app", "-set");
            assertThat(app.list("EXEC")).singleElement().asString().contains("NOPERM ACLs rules changed");
            assertThat(admin.number("EXISTS", "app:1")).isZero();
        }
    }

    @Test
    void passwordsOverlapAndADeletedUserIsCutOff() {
        try (TestServer server = TestServer.start(folder)) {
            Wire admin = server.connect();
            admin.must(words("ACL SETUSER app on >old ~* +@all"));
            Wire early = signIn(server, "app", "old");
            admin.must(words("ACL SETUSER app reset on >old >new ~* +@all"));
            signIn(server, "app", "old");
            signIn(server, "app", "new");
            admin.must(words("ACL SETUSER app <old"));
            admin.error(words("ACL SETUSER app off nonsense"));
            signIn(server, "app", "new");
            assertThat(server.connect().error("AUTH", "app", "old")).startsWith("WRONGPASS");
            assertThat(early.text("ACL", "WHOAMI")).isEqualTo("app");
            assertThat(admin.number("ACL", "DELUSER", "app", "absent")).isOne();
            assertThat(early.readUntilClosed()).isEmpty();
        }
    }

    @Test
    void aSubscriberIsCutOffOnlyWhenItLosesItsChannel() {
        try (TestServer server = TestServer.start(folder)) {
            Wire admin = server.connect();
            admin.must(words("ACL SETUSER app on >pw &news.* &other +@pubsub"));
            Wire app = signIn(server, "app", "pw");
            assertThat(app.error("PUBLISH", "secrets", "x")).isEqualTo("NOPERM No permissions to access a channel");
            assertThat(app.error("PSUBSCRIBE", "news.a*")).startsWith("NOPERM");
            app.must("SUBSCRIBE", "news.today");
            admin.must(words("ACL SETUSER app reset on >next &news.* +@pubsub"));
            admin.must("PUBLISH", "news.today", "hello");
            assertThat(app.read()).isEqualTo(List.of("message", "news.today", "hello"));
            admin.must(words("ACL SETUSER app resetchannels"));
            assertThat(app.readUntilClosed()).isEmpty();
        }
    }

    @Test
    void aRewrittenConfigKeepsUsersAndPassword() throws IOException {
        Path file = Files.writeString(folder.resolve("node.conf"), "user app on >pw ~a +get (~b +set)\n");
        int port = Ports.next();
        List<String> arguments =
                List.of(file.toString(), "--port", "" + port, "--bind", "127.0.0.1", "--dir", folder.toString());
        List<Object> listed = null;
        for (int life = 0; life < 2; life++) {
            try (Server server = new Server(Config.fromArguments(arguments), false)) {
                server.start();
                try (Wire admin = new Wire(port)) {
                    if (listed == null) {
                        admin.must("CONFIG", "SET", "requirepass", "two words");
                        admin.must("ACL", "SETUSER", "app", "~\"quoted");
                        listed = admin.list("ACL", "LIST");
                        admin.must("CONFIG", "REWRITE");
                    }
                    admin.must("HELLO", 2, "AUTH", "default", "two words");
                    assertThat(admin.list("ACL", "LIST")).isEqualTo(listed);
                }
            }
        }
    }

    @Test
    void anAclFileRoundTripsAndABadOneChangesNothing() throws IOException {
        Path file = Files.writeString(
                folder.resolve("users.acl"), "# users\r\nuser app on >pw %R~a* &news +@read -keys (~b +set)\r\n");
        try (TestServer server = TestServer.start(folder, "--aclfile", "users.acl", "--requirepass", "root")) {
            assertThat(server.connect().error("ACL", "LIST")).startsWith("NOAUTH");
            Wire admin = signIn(server, "default", "root");
            List<Object> listed = admin.list("ACL", "LIST");
            assertThat(listed.getFirst())
                    .asString()
                    .endsWith(" %R~a* resetchannels &news -@all +@read -keys (~b resetchannels -@all +set)");
            admin.error("ACL", "SETUSER", "app", "~a\nuser evil on nopass");
            admin.error("ACL", "SETUSER", "evil\nuser", "on");
            admin.must("ACL", "SAVE");
            admin.must("ACL", "LOAD");
            assertThat(admin.list("ACL", "LIST")).isEqualTo(listed);

            Files.writeString(file, "user fine on\nuser app on hunter2\n");
            assertThat(admin.error("ACL", "LOAD")).contains("users.acl:2").doesNotContain("hunter2");
            assertThat(admin.list("ACL", "LIST")).isEqualTo(listed);
        }
        assertThatThrownBy(() -> TestServer.start(folder, "--aclfile", "users.acl"))
                .hasMessageContaining("users.acl:2");
    }

    @Test
    void protectedModeTurnsRemoteClientsAwayUntilThereIsAPassword() throws IOException {
        // The address is only shown to the check; nothing connects to it.
        SocketAddress remote = new InetSocketAddress(InetAddress.getByAddress(new byte[] {(byte) 192, 0, 2, 1}), 1);
        try (TestServer server = TestServer.start(folder)) {
            AccessControl access = server.server().engine().hooks().access();
            assertThat(access.refusal(remote)).startsWith("DENIED");
            server.connect().must("ACL", "SETUSER", "default", ">secret");
            assertThat(access.refusal(remote)).isNull();
        }
    }
}
