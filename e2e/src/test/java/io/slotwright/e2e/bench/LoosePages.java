package io.slotwright.e2e.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.foreign.Arena;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Holds the machine's free memory that lies in pieces smaller than a huge page.
 *
 * <p>A virtual machine with free page reporting gives every larger piece back to its host, and whoever touches it next
 * pays for getting it again. A server on small pages is spared that while loose ones last, and one on huge pages never.
 */
final class LoosePages implements AutoCloseable {
    private static final long PAGE_BYTES = 4096;
    private static final int HUGE_ORDER = 9;
    private static final long MOST_HELD_BYTES = 4L << 30;

    private final Arena held = Arena.ofConfined();
    private long heldBytes;

    /** Takes those that have become free since the last call. */
    void take() {
        long bytes = Math.min(freeBytes(), MOST_HELD_BYTES - heldBytes);
        held.allocate(bytes);
        heldBytes += bytes;
    }

    /** After the names of a node and a zone, a line has the count of free pieces of each order. */
    private static long freeBytes() {
        long bytes = 0;
        try {
            for (String line : Files.readAllLines(Path.of("/proc/buddyinfo"))) {
                String[] words = line.split(" +", -1);
                for (int order = 0; order < HUGE_ORDER && words[3].equals("Normal"); order++) {
                    bytes += Long.parseLong(words[4 + order]) * (PAGE_BYTES << order);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes;
    }

    @Override
    public void close() {
        held.close();
    }
}
