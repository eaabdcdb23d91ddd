package io.slotwright.node.pubsub;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Words;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.CommandListener;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.Redaction;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;

/** MONITOR: shows every command, but for administrative ones, to the clients that asked. */
public final class Monitors implements CommandListener {
    private final Engine engine;
    private final Set<Client> watching = new CopyOnWriteArraySet<>();

    public Monitors(Engine engine) {
        this.engine = engine;
    }

    public void register(CommandTable table) {
        table.add(command("MONITOR", 1).flags(ADMIN, NOSCRIPT, LOADING, STALE).runs(this::join));
    }

    private synchronized void join(Call call) {
        Client client = call.client();
        if (!call.canBlock()) {
            throw CommandException.error("MONITOR isn't allowed for DENY BLOCKING client");
        }
        if (watching.add(client)) {
            client.set(ClientFlag.MONITOR, true);
            engine.hooks().commandListeners().add(this);
            call.reply().ok();
        }
        if (client.attachment(Monitors.class) == null) {
            client.attachment(Monitors.class, () -> this);
            client.onClose(() -> leave(client));
        }
    }

    public synchronized void leave(Client client) {
        if (watching.remove(client)) {
            client.set(ClientFlag.MONITOR, false);
            engine.hooks().commandListeners().setPresent(this, !watching.isEmpty());
        }
    }

    /** A script shows before the commands that it calls. */
    @Override
    public void starting(Call call) {
        if (call.command().has(Flag.UNNAMED_KEYS) && call.command().has(Flag.SKIP_MONITOR)) {
            show(call);
        }
    }

    @Override
    public void finished(Call call) {
        if (!call.command().has(Flag.SKIP_MONITOR) && !call.command().has(Flag.ADMIN) && !call.isRetry()) {
            show(call);
        }
    }

    private void show(Call call) {
        Instant now = Instant.now();
        StringBuilder line = new StringBuilder(String.format(
                Locale.ROOT,
                "%d.%06d [%d %s]",
                now.getEpochSecond(),
                now.get(ChronoField.MICRO_OF_SECOND),
                call.client().database(),
                source(call)));
        Args words = Redaction.apply(call);
        for (int i = 0; i < words.count(); i++) {
            line.append(' ').append(Words.quote(words.text(i)));
        }
        byte[] message = RespWriter.encode(2, reply -> reply.simple(line.toString()));
        watching.forEach(client -> client.connection().push(message));
    }

    private static String source(Call call) {
        if (call.isInScript()) {
            return "lua";
        }
        return call.client().hasConnection()
                ? ClientDescription.address(call.client().connection().remoteAddress())
                : "?:0";
    }
}
