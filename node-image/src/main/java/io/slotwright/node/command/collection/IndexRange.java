package io.slotwright.node.command.collection;

/** The positions from one up to, but without, another. */
public record IndexRange(int from, int to) {
    public static final IndexRange EMPTY = new IndexRange(0, 0);

    /** Reads a client's first and last index, which count from the end if negative. */
    public static IndexRange of(long first, long last, int size) {
        long from = Math.max(0, first < 0 ? size + first : first);
        long to = Math.min(size - 1L, last < 0 ? size + last : last) + 1;
        return from < to ? new IndexRange((int) from, (int) to) : EMPTY;
    }

    public static IndexRange between(int from, int to) {
        return from < to ? new IndexRange(from, to) : EMPTY;
    }

    public int count() {
        return to - from;
    }

    /** The same positions counted from the other end. */
    public IndexRange mirrored(int size) {
        return new IndexRange(size - to, size - from);
    }

    /** Applies LIMIT. A negative offset leaves nothing, and a negative count is no limit. */
    public IndexRange limited(long offset, long limit, boolean fromTheEnd) {
        if (offset < 0 || offset >= count()) {
            return EMPTY;
        }
        int kept = (int) Math.min(count() - offset, limit < 0 ? Long.MAX_VALUE : limit);
        int start = fromTheEnd ? to - (int) offset - kept : from + (int) offset;
        return new IndexRange(start, start + kept);
    }
}
