package io.slotwright.node.command.admin;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.ALLOW_BUSY;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.NO_MULTI;
import static io.slotwright.node.engine.Flag.OFF_LOOP;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Version;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.HeapTrimmer;
import io.slotwright.node.engine.StopRequest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** SHUTDOWN and the server's small talk, and the way in for the rest of this package. */
public final class AdminCommands {
    private AdminCommands() {}

    public static void register(Engine engine, String transport, Consumer<StopRequest> shutDown) {
        CommandTable table = engine.commands();
        InfoCommand.register(table);
        ProcessSections.register(engine, transport);
        engine.add(new TrafficSections(engine));
        Introspection.register(table);
        table.add(admin("SHUTDOWN", -1).flags(NO_MULTI, ALLOW_BUSY, OFF_LOOP).runs(call -> shutDown(call, shutDown)));
        ConfigCommands config = new ConfigCommands(engine);
        if (engine.isSentinel()) {
            return;
        }
        config.register(table);
        DataSections.register(engine);
        LatencyCommands.register(table);
        MemoryCommands.register(table, engine.add(new HeapTrimmer(engine.memory())));
        DebugCommands.register(table);
        table.add(command("TIME", 1).flags(LOADING, STALE, FAST).runs(AdminCommands::time));
        table.add(command("LOLWUT", -1)
                .flags(READONLY, FAST)
                .runs(call -> call.reply()
                        .verbatim("txt", "Slotwright " + Version.OURS + ", Redis ver. " + Version.REDIS + "\n")));
        table.add(command("MODULE|LIST", 2)
                .flags(ADMIN, NOSCRIPT)
                .runs(call -> call.reply().array(0)));
    }

    static CommandBuilder admin(String name, int arity) {
        return command(name, arity).flags(ADMIN, NOSCRIPT, LOADING, STALE);
    }

    private static void time(Call call) {
        // A transaction or script sees one time throughout.
        long micros = call.isNested() ? call.nowMs() * 1000 : ChronoUnit.MICROS.between(Instant.EPOCH, Instant.now());
        call.reply().array(2);
        call.reply().bulk(micros / 1_000_000);
        call.reply().bulk(micros % 1_000_000);
    }

    private static void shutDown(Call call, Consumer<StopRequest> shutDown) {
        Set<String> words = IntStream.range(1, call.args().count())
                .mapToObj(call.args()::keyword)
                .collect(Collectors.toSet());
        if (words.equals(Set.of("ABORT"))) {
            throw CommandException.error("No shutdown in progress.");
        }
        StopRequest request = StopRequest.of(words);
        if (request == null) {
            throw CommandException.syntax();
        }
        String busy = call.engine().busyError();
        if (busy != null && !words.contains("NOSAVE")) {
            throw new CommandException(busy);
        }
        try {
            shutDown.accept(request);
        } catch (CommandException e) {
            throw CommandException.error("Errors trying to SHUTDOWN. Check logs.");
        }
    }
}
