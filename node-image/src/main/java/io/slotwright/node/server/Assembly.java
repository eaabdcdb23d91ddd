package io.slotwright.node.server;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.command.key.KeyCommands;
import io.slotwright.node.command.string.StringCommands;
import io.slotwright.node.config.Directive;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.StopRequest;
import io.slotwright.node.net.Network;
import java.util.function.Consumer;

/** Which parts a server is made of. Features open, load and start in this order, and stop in the reverse. */
final class Assembly {
    private Assembly() {}

    static void assemble(Engine engine, Consumer<StopRequest> shutDown) {
        engine.add(new ProcessOptions(engine));
        engine.add(new Network(engine));
        engine.add(engine.janitor());
        if (!engine.isSentinel()) {
            assembleData(engine);
        }
        InertOptions.declare(engine.config());
        renameCommands(engine);
    }

    private static void assembleData(Engine engine) {
        engine.transactions().register(engine.commands());
        KeyCommands.register(engine);
        StringCommands.register(engine);
    }

    private static void renameCommands(Engine engine) {
        for (Directive line : engine.config().directives("rename-command")) {
            if (line.words().size() != 2) {
                throw line.error("takes a command and its new name");
            }
            try {
                engine.commands().rename(line.words().get(0), line.words().get(1));
            } catch (CommandException e) {
                throw line.error(e.reason());
            }
        }
    }
}
