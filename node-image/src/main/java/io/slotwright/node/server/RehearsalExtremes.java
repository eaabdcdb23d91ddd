package io.slotwright.node.server;

import io.slotwright.node.link.PeerSocket;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The {@link Rehearsal}'s part for what every busy event loop meets in time, and a short life does not. */
final class RehearsalExtremes {
    /** Enough for the 16 bits in which io_uring's transport numbers a connection's operations to pass zero. */
    private static final int CALLS_OF_A_LONG_LIFE = 20_000;

    /** More than io_uring's queue of submissions holds. */
    private static final int SUBSCRIBERS = 200;

    private static final int MESSAGES = 20;

    private RehearsalExtremes() {}

    /** The node must have one event loop. */
    static void play(RehearsalNode node) throws IOException {
        for (int call = 0; call < CALLS_OF_A_LONG_LIFE; call++) {
            node.director().call("PING");
        }
        fanOut(node);
    }

    private static void fanOut(RehearsalNode node) throws IOException {
        List<PeerSocket> subscribers = new ArrayList<>();
        try {
            for (int i = 0; i < SUBSCRIBERS; i++) {
                subscribers.add(RehearsalNode.connect(node.port()));
                subscribers.getLast().call("SUBSCRIBE", "news");
            }
            for (int i = 0; i < MESSAGES; i++) {
                node.must("PUBLISH news message");
            }
        } finally {
            subscribers.forEach(PeerSocket::close);
        }
    }
}
