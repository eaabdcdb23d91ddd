package io.slotwright.node.server;

import static io.slotwright.node.server.RehearsalNode.HOST;
import static io.slotwright.node.server.RehearsalNode.PATIENCE_MS;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Log;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * A short life of a few servers in a scratch folder, from which the JVM records what to have ready at every later
 * start: the classes that they load, and the branches that their busy code takes.
 *
 * <p>The compiler leaves out a branch that it has never seen taken, and compiles the code again when it is. Without the
 * record, a server's first reconnection, follower or new command would each set it to work beside the clients.
 */
final class Rehearsal {
    private static final int TURNS = 10_000;
    private static final int SLOTS_PER_BATCH = 128;
    private static final int SLOTS_PER_MIGRATE = 8;

    /** Sent in one piece, since their replies take several lines. */
    private static final String QUESTIONS = """
        INFO everything
        CLUSTER NODES
        CLUSTER INFO
        CLUSTER SLOTS
        CLUSTER HELP
        CONFIG GET *
        ACL GETUSER default
        COMMAND INFO get
        HELLO 3
        QUIT
        """;

    private Rehearsal() {}

    static void run() throws IOException {
        Path folder = Files.createTempDirectory("slotwright-rehearsal");
        try (RehearsalNode alone = RehearsalNode.start(folder, "--event-loops 1");
                RehearsalNode first = RehearsalNode.start(folder, "--cluster-enabled yes");
                RehearsalNode second = RehearsalNode.start(folder, "--cluster-enabled yes")) {
            play(alone, first, second);
        } finally {
            Log.setFile(null);
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.toList().reversed()) {
                    Files.delete(file);
                }
            }
        }
    }

    private static void play(RehearsalNode alone, RehearsalNode first, RehearsalNode second) throws IOException {
        first.must("CLUSTER ADDSLOTSRANGE 0 " + (HashSlot.COUNT - 1));
        first.must("CONFIG SET maxmemory-policy allkeys-lru");
        first.must("SET key value EX 100");
        second.must("CLUSTER MEET " + HOST + " " + first.port() + " " + first.busPort());
        serve(alone, first);
        first.must("SAVE");
        moveEverySlot(first, second);
        second.must("CONFIG SET appendonly yes");
        first.must("CLUSTER REPLICATE " + second.must("CLUSTER MYID"));
        second.must("DEL key");
        second.must("WAIT 1 " + PATIENCE_MS / 2);
        serve(alone, second);
        RehearsalExtremes.play(alone);
        question(first);
        question(second);
    }

    private static void serve(RehearsalNode one, RehearsalNode other) throws IOException {
        try (RehearsalClients some = new RehearsalClients(one.port());
                RehearsalClients others = new RehearsalClients(other.port())) {
            for (int turn = 0; turn < TURNS; turn++) {
                some.takeTurn();
                others.takeTurn();
            }
        }
    }

    /** As the operator does it. */
    private static void moveEverySlot(RehearsalNode source, RehearsalNode target) throws IOException {
        String sourceId = source.must("CLUSTER MYID");
        String targetId = target.must("CLUSTER MYID");
        String migrate = "MIGRATE " + HOST + " " + target.port() + " '' 0 " + PATIENCE_MS + " REPLACE SLOTS ";
        for (int batch = 0; batch < HashSlot.COUNT; batch += SLOTS_PER_BATCH) {
            String setSlots = "CLUSTER SETSLOTRANGE " + range(batch, SLOTS_PER_BATCH);
            target.must(setSlots + " IMPORTING " + sourceId);
            source.must(setSlots + " MIGRATING " + targetId);
            for (int slot = batch; slot < batch + SLOTS_PER_BATCH; ) {
                String keysLeft = source.must(migrate + range(slot, SLOTS_PER_MIGRATE));
                slot += keysLeft.equals("0") ? SLOTS_PER_MIGRATE : 0;
            }
            target.must(setSlots + " NODE " + targetId);
            // A source that hears of losing its last slot follows the target, and then refuses this.
            if (batch + SLOTS_PER_BATCH < HashSlot.COUNT) {
                source.must(setSlots + " NODE " + targetId);
            }
        }
    }

    private static String range(int first, int count) {
        return first + " " + (first + count - 1);
    }

    private static void question(RehearsalNode node) throws IOException {
        try (Socket socket = new Socket(InetAddress.ofLiteral(HOST), node.port())) {
            socket.getOutputStream().write(QUESTIONS.getBytes(US_ASCII));
            socket.getInputStream().transferTo(OutputStream.nullOutputStream());
        }
    }
}
