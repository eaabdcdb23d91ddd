package io.slotwright.node.store;

/** One array of records, which the collector never has to look into. */
final class Page {
    final int id;
    final byte[] bytes;
    /** Records, live and dead, lie back to back up to here. */
    int end;

    int liveBytes;
    /** Nothing here expires before this time. It may be too early, never too late. */
    long earliestExpiryMs = Long.MAX_VALUE;

    Page(int id, byte[] bytes) {
        this.id = id;
        this.bytes = bytes;
    }
}
