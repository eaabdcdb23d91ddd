package io.slotwright.node.type.geo;

/** A point in degrees, on a sphere of the radius that Redis uses. */
public record Place(double longitude, double latitude) {
    public static final double MAX_LONGITUDE = 180;
    /** Where the web Mercator map ends. */
    public static final double MAX_LATITUDE = 85.05112878;

    static final double EARTH_RADIUS_METERS = 6372797.560856;
    static final double RADIANS_PER_DEGREE = Math.PI / 180;

    private static final double POLE_LATITUDE = 90;
    private static final String BASE_32 = "0123456789bcdefghjkmnpqrstuvwxyz";
    private static final int BITS_PER_LETTER = 5;

    /** The middle of the square that a score names. */
    public static Place ofScore(double score) {
        return GridSquare.ofHash((long) score).middle();
    }

    public boolean isOnTheMap() {
        return Math.abs(longitude) <= MAX_LONGITUDE && Math.abs(latitude) <= MAX_LATITUDE;
    }

    public double score() {
        return GridSquare.containing(this, GridSquare.FINEST_LEVEL, MAX_LATITUDE)
                .lowestScore();
    }

    /** The standard geohash, whose grid reaches the poles. Fifty-two bits fill ten letters; the eleventh is always 0. */
    public String geohash() {
        long bits = GridSquare.containing(this, GridSquare.FINEST_LEVEL, POLE_LATITUDE)
                .hash();
        StringBuilder text = new StringBuilder();
        for (int shift = 2 * GridSquare.FINEST_LEVEL - BITS_PER_LETTER; shift >= 0; shift -= BITS_PER_LETTER) {
            text.append(BASE_32.charAt((int) (bits >>> shift) & (BASE_32.length() - 1)));
        }
        return text.append('0').toString();
    }

    /** By the haversine formula. */
    public double metersTo(Place other) {
        double across = Math.sin((other.longitude * RADIANS_PER_DEGREE - longitude * RADIANS_PER_DEGREE) / 2);
        if (across == 0) {
            return metersAlongMeridianTo(other);
        }
        double from = latitude * RADIANS_PER_DEGREE;
        double to = other.latitude * RADIANS_PER_DEGREE;
        double along = Math.sin((to - from) / 2);
        double haversine = along * along + Math.cos(from) * Math.cos(to) * across * across;
        return 2 * EARTH_RADIUS_METERS * Math.asin(Math.sqrt(Math.min(1, haversine)));
    }

    double metersAlongMeridianTo(Place other) {
        return EARTH_RADIUS_METERS * Math.abs(other.latitude * RADIANS_PER_DEGREE - latitude * RADIANS_PER_DEGREE);
    }
}
