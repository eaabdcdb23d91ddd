package io.slotwright.node.type.geo;

/** A square of the grid that cuts the map into 2^level columns and rows. Its places have consecutive scores. */
public record GridSquare(long column, long row, int level) {
    static final int FINEST_LEVEL = 26;

    private static final long EVEN_BITS = 0x5555555555555555L;

    static GridSquare containing(Place place, int level, double maxLatitude) {
        return new GridSquare(
                index(place.longitude(), Place.MAX_LONGITUDE, level),
                index(place.latitude(), maxLatitude, level),
                level);
    }

    private static long index(double degrees, double maxDegrees, int level) {
        return (long) Math.scalb((degrees + maxDegrees) / (2 * maxDegrees), level);
    }

    static GridSquare ofHash(long hash) {
        return new GridSquare(Long.compress(hash, ~EVEN_BITS), Long.compress(hash, EVEN_BITS), FINEST_LEVEL);
    }

    long hash() {
        return Long.expand(column, ~EVEN_BITS) | Long.expand(row, EVEN_BITS);
    }

    public double lowestScore() {
        return (double) (hash() << (2 * (FINEST_LEVEL - level)));
    }

    /** The first score beyond the square. */
    public double scoreLimit() {
        return (double) ((hash() + 1) << (2 * (FINEST_LEVEL - level)));
    }

    /** A neighbour. The grid wraps around in both directions. */
    GridSquare moved(int east, int north) {
        long mask = (1L << level) - 1;
        return new GridSquare((column + east) & mask, (row + north) & mask, level);
    }

    double west() {
        return edge(column, Place.MAX_LONGITUDE);
    }

    double east() {
        return edge(column + 1, Place.MAX_LONGITUDE);
    }

    double south() {
        return edge(row, Place.MAX_LATITUDE);
    }

    double north() {
        return edge(row + 1, Place.MAX_LATITUDE);
    }

    private double edge(long index, double maxDegrees) {
        return Math.scalb((double) index, -level) * (2 * maxDegrees) - maxDegrees;
    }

    Place middle() {
        return new Place(
                Math.clamp((west() + east()) / 2, -Place.MAX_LONGITUDE, Place.MAX_LONGITUDE),
                Math.clamp((south() + north()) / 2, -Place.MAX_LATITUDE, Place.MAX_LATITUDE));
    }
}
