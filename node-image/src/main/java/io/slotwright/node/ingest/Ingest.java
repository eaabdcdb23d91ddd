package io.slotwright.node.ingest;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.DurableFiles;
import io.slotwright.node.base.Ids;
import io.slotwright.node.base.Log;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.engine.Gate;
import io.slotwright.node.engine.Info;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;

/**
 * The state in which a new node is filled by a restore or an import, and clients may only read.
 *
 * <p>Only a node that entered the state empty is ever filled. A marker file says so across restarts, which is what tells
 * half a restore, which may be erased, from data that the node holds in its own right.
 */
public final class Ingest implements Feature {
    /** CUTOVER is YES, and asks whoever imports to finish. */
    enum Mode {
        NO,
        YES,
        CUTOVER
    }

    private record Report(String text, long atMs) {}

    private static final String MARKER = "ingest.partial";
    private static final long REPORT_LIFE_MS = 15_000;

    /** Slots may still move between the nodes. */
    private static final Set<String> MOVES = Set.of("migrate", "restore-asking", "restore-slots");

    private final Engine engine;
    private final Setting<Mode> mode;
    private final Gate readOnly = Ingest::refuseWrite;

    private volatile boolean fillable;
    private volatile String session = "";
    private volatile Report report = new Report("", 0);
    private boolean started;
    private int openFeeds;

    public Ingest(Engine engine) {
        this.engine = engine;
        mode = engine.config().choice("ingest", Mode.NO).onChange(_ -> followMode());
        engine.info().add("Ingest", this::describe);
        new IngestCommands(engine, this).register();
    }

    @Override
    public synchronized void start() {
        started = true;
        followMode();
    }

    private synchronized void followMode() {
        if (!started) {
            return;
        }
        boolean on = mode.get() != Mode.NO;
        engine.hooks().writeGates().setPresent(readOnly, on);
        Path marker = engine.options().resolve(MARKER);
        fillable = on && (fillable || Files.exists(marker) || isEmpty());
        try {
            if (!fillable) {
                session = "";
                Files.deleteIfExists(marker);
            } else if (!Files.exists(marker)) {
                DurableFiles.replace(marker, new byte[0]);
            }
        } catch (IOException e) {
            Log.warning("Cannot update " + marker, e);
        }
    }

    private boolean isEmpty() {
        return engine.store().keyCount() == 0;
    }

    private static void refuseWrite(Client client, Command command) {
        if (!MOVES.contains(command.name())) {
            throw new CommandException("READONLY This server takes no writes until its restore or import has ended.");
        }
    }

    /** Ends every earlier session, so that a sender that was given up for dead can do no harm. */
    synchronized String newSession() {
        if (!fillable) {
            throw CommandException.error(
                    mode.get() == Mode.NO
                            ? "the option ingest is off"
                            : "this server holds data of its own, which is never overwritten");
        }
        session = Ids.random();
        return session;
    }

    /** Called under the locks of each change, since a change of role takes them all. */
    void admit(String claimedSession) {
        if (claimedSession.isEmpty() || !claimedSession.equals(session)) {
            throw CommandException.error("this ingest session has ended");
        }
        if (engine.isFollower() || engine.pauses().areWritesPaused()) {
            throw CommandException.error("this server is no longer the primary, or is handing over");
        }
    }

    synchronized void countFeed(int change) {
        openFeeds += change;
        engine.setImporting(openFeeds > 0);
    }

    void setReport(String text) {
        report = new Report(text, System.currentTimeMillis());
    }

    private void describe(Info.Fields fields) {
        fields.put("ingest_mode", Formats.spell(mode.get()));
        fields.put("ingest_fillable", fillable);
        Report last = report;
        if (System.currentTimeMillis() - last.atMs() < REPORT_LIFE_MS) {
            fields.put("ingest_report", last.text());
        }
    }
}
