package io.slotwright.node.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.link.PeerSocket;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The {@link Rehearsal}'s part for what every busy event loop meets in time, and a short life does not. */
final class RehearsalExtremes {
    /** More than an event loop gathers the replies of. */
    private static final int CROWD = 100;

    private static final int RUSHES = 200;
    private static final int MESSAGES = 20;
    private static final byte[] PING = "PING\r\n".getBytes(US_ASCII);
    private static final byte[] SLOW_COMMAND = "KEYS none\r\n".getBytes(US_ASCII);

    private RehearsalExtremes() {}

    /** The node must have one event loop. */
    static void play(RehearsalNode node) throws IOException {
        List<PeerSocket> crowd = new ArrayList<>();
        try {
            for (int i = 0; i < CROWD; i++) {
                crowd.add(RehearsalNode.connect(node.port()));
            }
            for (int i = 0; i < RUSHES; i++) {
                rush(crowd);
            }
            fanOut(node, crowd);
        } finally {
            crowd.forEach(PeerSocket::close);
        }
    }

    /** The first client keeps the loop busy, so that it finds the others ready together. */
    private static void rush(List<PeerSocket> crowd) throws IOException {
        for (PeerSocket client : crowd) {
            byte[] request = client == crowd.getFirst() ? SLOW_COMMAND : PING;
            client.write(request, request.length);
        }
        for (PeerSocket client : crowd) {
            client.readLine();
        }
    }

    private static void fanOut(RehearsalNode node, List<PeerSocket> crowd) throws IOException {
        for (PeerSocket subscriber : crowd) {
            subscriber.call("SUBSCRIBE", "news");
        }
        for (int i = 0; i < MESSAGES; i++) {
            node.must("PUBLISH news message");
        }
    }
}
