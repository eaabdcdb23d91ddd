package io.slotwright.e2e.harness;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;

/**
 * Hands out ports that no other test, in this process or another, will get. They lie below the ephemeral range, so no
 * outgoing connection takes one, and the port 10000 higher is free too, for the cluster bus.
 */
public final class Ports {
    private static final int FIRST = 11000;
    private static final int COUNT = 5000;
    private static final int BUS_OFFSET = 10000;
    private static final int CLAIM_OFFSET = 5000;

    /** A claim is a socket that stays bound until this process ends. */
    private static final List<ServerSocket> claims = new ArrayList<>();

    private static int next = (int) (ProcessHandle.current().pid() * 97 % COUNT);

    private Ports() {}

    public static synchronized int next() {
        for (int attempt = 0; attempt < COUNT; attempt++) {
            int port = FIRST + next++ % COUNT;
            try {
                claims.add(bind(port + CLAIM_OFFSET));
                bind(port).close();
                bind(port + BUS_OFFSET).close();
                return port;
            } catch (IOException taken) {
                // The next one, then.
            }
        }
        throw new IllegalStateException("no free port from " + FIRST + " on");
    }

    /** The first of so many consecutive ports. */
    public static synchronized int block(int count) {
        int first = next();
        int last = first;
        while (last - first + 1 < count) {
            int port = next();
            first = port == last + 1 ? first : port;
            last = port;
        }
        return first;
    }

    private static ServerSocket bind(int port) throws IOException {
        return new ServerSocket(port, 1, InetAddress.getLoopbackAddress());
    }
}
