package io.slotwright.node.script;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptingTest {
    private static final String LIBRARY = """
            #!lua name=counters
            local calls = 0
            redis.register_function('calls', function() calls = calls + 1 return calls end)
            redis.register_function('bump', function(keys, args) return redis.call('INCRBY', keys[1], args[1]) end)
            redis.register_function{function_name = 'spin', flags = {'no-writes'}, callback = function() while true do end end}
            redis.register_function{function_name = 'sneak', flags = {'no-writes'}, callback = function(keys) redis.call('DEL', keys[1]) end}
            """;

    @TempDir
    Path folder;

    private TestServer server;
    private Wire client;

    private void start(String... flags) {
        server = TestServer.start(folder, flags);
        client = server.connect();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void cachesScriptsByDigest() {
        start();
        String digest = client.text("SCRIPT", "LOAD", "return ARGV[1]");
        assertThat(client.text("EVALSHA", digest.toUpperCase(Locale.ROOT), 0, "x"))
                .isEqualTo("x");
        assertThat(client.text("EVALSHA_RO", digest, 0, "y")).isEqualTo("y");
        String padding = " --" + "x".repeat(100_000);
        for (int i = 0; i < 40; i++) {
            client.must("EVAL", "return " + i + padding, 0);
        }
        assertThat(Long.parseLong(client.info("number_of_cached_scripts")))
                .as("those of EVAL are bounded")
                .isLessThan(30);
        assertThat(client.list("SCRIPT", "EXISTS", digest, "absent")).containsExactly(1L, 0L);
        client.must("SCRIPT", "DEBUG", "NO");
        client.must("SCRIPT", "FLUSH");
        assertThat(client.error("EVALSHA", digest, 0)).startsWith("NOSCRIPT");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "while true do end",
                "while true do pcall(function() while true do end end) end",
                "coroutine.wrap(function() while true do redis.call('GET', 'key') end end)()",
                "return string.find(('a'):rep(100), ('a*'):rep(30) .. 'b')"
            })
    void anEndlessScriptCanBeKilledOnASingleEventLoop(String script) {
        start("--event-loops", "1", "--busy-reply-threshold", "1");
        assertThat(client.error("SCRIPT", "KILL")).startsWith("NOTBUSY");
        Wire runner = server.connect();
        runner.send("EVAL", script, 0);
        eventually()
                .until(() -> client.call("GET", "key") instanceof Wire.Failure busy
                        && busy.text().startsWith("BUSY"));
        assertThat(client.error("FUNCTION", "KILL")).startsWith("BUSY");
        client.must("SCRIPT", "KILL");
        assertThat(runner.read()).asString().contains("Script killed by user");
        assertThat(client.call("GET", "key")).isNull();
    }

    @Test
    void aSlowScriptRunsItsWritesOnce() {
        start("--busy-reply-threshold", "1");
        String script =
                "for i = 1, 1e6 do end redis.call('INCR', KEYS[1]) for i = 1, 1e6 do end return redis.call('INCR', KEYS[1])";
        assertThat(client.number("EVAL", script, 1, "key")).isEqualTo(2);
        assertThat(client.number("EVAL", script, 1, "key")).isEqualTo(4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"os", "io", "require", "package", "debug", "dofile", "loadfile", "luajava", "print"})
    void reachesNothingOutside(String global) {
        start();
        assertThat(client.error("EVAL", "return " + global, 0))
                .contains("nonexistent global variable '" + global + "'");
    }

    @Test
    void hitsALimitInsteadOfHarmingTheServer() {
        start();
        assertThat(client.error("EVAL", "local function f() return 1 + f() end return f()", 0))
                .contains("stack overflow");
        assertThat(client.error("EVAL", "return ('x'):rep(2^30)", 0)).contains("string length overflow");
        assertThat(client.error("EVAL", "return cjson.decode(('['):rep(1e5))", 0))
                .contains("too many nested");
        assertThat(client.error("EVAL", "return " + "(".repeat(100_000), 0)).contains("Error compiling");
        assertThat(client.error("EVAL", "\u001bLuaR\0\1\4", 0)).contains("Error compiling");
        assertThat(client.error("EVAL", "return {err = 'MINE a\\r\\n+OK'}", 0)).isEqualTo("MINE a  +OK");
        assertThat(client.error("FUNCTION", "LOAD", "#!lua name=slow\nwhile true do end"))
                .contains("FUNCTION LOAD timeout");
    }

    /** Later releases of Redis have dropped these two, so there is nothing to compare them with. */
    @Test
    void anEnvironmentChangesOnlyTheScriptThatSetsIt() {
        start();
        String script =
                "local function f() return x end setfenv(f, {x = 5}) return {f(), getfenv(f).x, getfenv() == _G}";
        assertThat(client.list("EVAL", script, 0)).containsExactly(5L, 5L, 1L);
        client.must("EVAL", "setfenv(0, {x = 1}) setfenv(1, {x = 1})", 0);
        assertThat(client.error("EVAL", "return loadstring('return x')()", 0))
                .contains("nonexistent global variable 'x'");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "return cmsgpack.unpack(('\\145'):rep(1e6))",
                "return ('a'):rep(1e5):match(('a?'):rep(1e5))",
                "local t = setmetatable({}, {}) getmetatable(t).__index = function(t, k) return t[k] .. '' end return t.x",
                "local function f() return ('a'):rep(150):gsub(('a?'):rep(150), f) end return f()",
                "local j = ('['):rep(999) .. (']'):rep(999) local function f() cjson.encode(cjson.decode(j)) table.sort({1, 2}, f) end f()",
                "local function f() return coroutine.wrap(f)() end return f()"
            })
    void deepRecursionIsAnErrorOfTheScript(String script) {
        start();
        assertThat(client.error("EVAL", script, 0)).contains("@user_script:1").doesNotContain("internal error");
        String deepest = "return #cjson.encode(cjson.decode(('['):rep(999) .. 1 .. (']'):rep(999)))";
        assertThat(client.number("EVAL", deepest, 0)).isEqualTo(1999);
    }

    @Test
    void inAClusterAScriptKeepsToItsSlot() {
        start("--cluster-enabled", "yes", "--event-loops", "2");
        client.must("CLUSTER", "ADDSLOTSRANGE", 0, 16383);
        eventually().until(() -> client.text("CLUSTER", "INFO").contains("cluster_state:ok"));
        assertThat(client.number("EVAL", "return redis.call('INCR', '{a}unnamed')", 1, "a"))
                .isOne();
        assertThat(client.error("EVAL", "return redis.call('INCR', 'b')", 1, "a"))
                .contains("do not hash to the same slot");
        assertThat(client.number("EVAL", "return redis.call('INCR', 'a') + redis.call('INCR', 'b')", 0))
                .isEqualTo(2);
        assertThat(client.number("EVAL", "return select(2, pcall(redis.call, 'DBSIZE'))", 1, "a"))
                .isEqualTo(3);
        assertThat(client.error("EVAL", "redis.call('INCR', 'a') return redis.call('DBSIZE')", 1, "a"))
                .contains("only before its first write");
        assertThat(client.error("EVAL", "#!lua flags=no-cluster\nreturn 1", 0)).contains("no-cluster");
    }

    @Test
    void obeysTheCallersAcl() {
        start();
        client.must("ACL", "SETUSER", "app", "on", ">pw", "~app:*", "+eval", "+get");
        Wire app = server.connect();
        app.must("AUTH", "app", "pw");
        assertThat(app.error("EVAL", "return redis.call('GET', 'other')", 0))
                .startsWith("ERR ACL failure in script: No permissions to access a key");
        assertThat(app.error("EVAL", "return redis.call('SET', KEYS[1], 1)", 1, "app:1"))
                .contains("run the 'set' command");
        assertThat(app.list("EVAL", "return {redis.acl_check_cmd('get', 'app:1'), redis.acl_check_cmd('get', 'x')}", 0))
                .containsExactly(1L, null);
        assertThat(client.list("ACL", "LOG"))
                .hasSize(2)
                .allMatch(entry -> entry.toString().contains("context, lua"));
    }

    @Test
    void flagsDecideWhatMayRunWithoutMemory() {
        start();
        client.must("SET", "key", "value");

        client.must("CONFIG", "SET", "maxmemory", "1");
        String write = "return redis.call('SET', 'key', 'other')";
        assertThat(client.error("EVAL", write, 0)).startsWith("OOM");
        assertThat(client.error("EVAL", "#!lua\nreturn 1", 0)).startsWith("OOM");
        assertThat(client.error("EVAL_RO", write, 0)).contains("not allowed from read-only scripts");
        assertThat(client.text("EVAL", "#!lua flags=no-writes\nreturn redis.call('GET', 'key')", 0))
                .isEqualTo("value");
        assertThat(client.text("EVAL", "#!lua flags=allow-oom\n" + write, 0)).isEqualTo("OK");
    }

    @Test
    void functionsLoadRunAndTravelToRedis() {
        start("--busy-reply-threshold", "1");
        assertThat(client.text("FUNCTION", "LOAD", LIBRARY)).isEqualTo("counters");
        assertThat(client.error("FUNCTION", "LOAD", LIBRARY)).isEqualTo("ERR Library 'counters' already exists");
        assertThat(client.error("FUNCTION", "LOAD", LIBRARY.replace("counters", "twin")))
                .isEqualTo("ERR Function bump already exists");
        assertThat(client.number("FCALL", "BUMP", 1, "key", 5)).isEqualTo(5);
        assertThat(client.error("FCALL_RO", "bump", 1, "key", 5)).contains("using *_ro command");
        assertThat(client.error("FCALL", "sneak", 1, "key")).contains("not allowed from read-only scripts");

        Wire runner = server.connect();
        runner.send("FCALL_RO", "spin", 0);
        eventually().until(() -> client.list("FUNCTION", "STATS").toString().contains("name, spin"));
        client.must("FUNCTION", "KILL");
        assertThat(runner.read()).asString().contains("killed");

        try (RealRedis redis = RealRedis.start(folder);
                Wire theirs = redis.connect()) {
            theirs.must("FUNCTION", "RESTORE", client.text("FUNCTION", "DUMP"));
            client.must("FUNCTION", "DELETE", "counters");
            assertThat(client.list("FUNCTION", "LIST")).isEmpty();
            client.must("FUNCTION", "RESTORE", theirs.text("FUNCTION", "DUMP"));
        }
        assertThat(client.list("FUNCTION", "LIST", "LIBRARYNAME", "c*", "WITHCODE"))
                .singleElement()
                .asString()
                .contains(LIBRARY);
        client.must("FUNCTION", "FLUSH");
        assertThat(client.error("FCALL", "bump", 0)).isEqualTo("ERR Function not found");
    }

    @Test
    void scriptsStayAtomicOnFourLoopsAndAFollowerGetsTheirEffects() throws Exception {
        start("--event-loops", "4");
        client.must("FUNCTION", "LOAD", LIBRARY);
        String move = "local n = math.random(9) redis.call('DECRBY', 'a', n) redis.call('INCRBY', 'b', n)"
                + " return redis.call('GET', 'a') + redis.call('GET', 'b')";
        try (TestServer follower = TestServer.start(
                        Files.createDirectory(folder.resolve("follower")),
                        "--replicaof",
                        "127.0.0.1",
                        "" + server.port());
                ExecutorService threads = Executors.newFixedThreadPool(4)) {
            Wire copy = follower.connect();
            eventually().until(() -> "up".equals(copy.info("master_link_status")));
            Callable<Object> work = () -> {
                Wire wire = server.connect();
                for (int i = 0; i < 250; i++) {
                    assertThat(wire.number("EVAL", move, 0)).isZero();
                    wire.must("FCALL", "calls", 0);
                }
                return wire;
            };
            for (Future<Object> done : threads.invokeAll(Collections.nCopies(4, work))) {
                done.get();
            }
            assertThat(client.number("FCALL", "calls", 0)).isEqualTo(1001);
            client.must("FUNCTION", "LOAD", "#!lua name=late\nredis.register_function('late', function() end)");
            client.must(
                    "EVAL",
                    "redis.set_repl(redis.REPL_NONE) redis.call('SET', 'own', 1) redis.set_repl(redis.REPL_ALL) redis.call('SET', 'end', 1)",
                    0);
            eventually().until(() -> copy.number("EXISTS", "end") == 1);
            assertThat(copy.list("MGET", "a", "b", "own"))
                    .containsExactly(client.text("GET", "a"), client.text("GET", "b"), null);
            assertThat(copy.list("FUNCTION", "LIST")).hasSize(2);
            assertThat(copy.error("EVAL", move, 0)).startsWith("READONLY");
        }
    }
}
