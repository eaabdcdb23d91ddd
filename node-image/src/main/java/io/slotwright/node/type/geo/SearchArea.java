package io.slotwright.node.type.geo;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A circle or a box around a place. A circle's half width and half height are both its radius. */
public record SearchArea(Place center, double halfWidthMeters, double halfHeightMeters, boolean round) {
    private static final double HALF_EQUATOR_METERS = 20037726.37;
    /** East and north steps to the nine squares, in the order in which Redis returns unsorted results. */
    private static final int[][] STEPS = {{0, 0}, {0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}};

    /** The distance from the center, or NaN if the place lies outside. */
    public double metersIfInside(Place place) {
        if (round) {
            double meters = center.metersTo(place);
            return meters <= halfWidthMeters ? meters : Double.NaN;
        }
        boolean inside = place.metersAlongMeridianTo(center) <= halfHeightMeters
                && place.metersTo(new Place(center.longitude(), place.latitude())) <= halfWidthMeters;
        return inside ? center.metersTo(place) : Double.NaN;
    }

    /** Up to nine squares that together cover the area. */
    public List<GridSquare> cover() {
        double latitudeReach = halfHeightMeters / Place.EARTH_RADIUS_METERS / Place.RADIANS_PER_DEGREE;
        // The area spans the most degrees of longitude at its edge nearest to the pole.
        double polewardEdge = (Math.abs(center.latitude()) + latitudeReach) * Place.RADIANS_PER_DEGREE;
        double longitudeReach =
                halfWidthMeters / Place.EARTH_RADIUS_METERS / Math.cos(polewardEdge) / Place.RADIANS_PER_DEGREE;
        double west = center.longitude() - longitudeReach;
        double east = center.longitude() + longitudeReach;
        double south = center.latitude() - latitudeReach;
        double north = center.latitude() + latitudeReach;

        GridSquare middle = GridSquare.containing(center, level(), Place.MAX_LATITUDE);
        boolean tooFine = middle.moved(0, 1).north() < north
                || middle.moved(0, -1).south() > south
                || middle.moved(1, 0).east() < east
                || middle.moved(-1, 0).west() > west;
        if (tooFine && middle.level() > 1) {
            middle = GridSquare.containing(center, middle.level() - 1, Place.MAX_LATITUDE);
        }
        Set<GridSquare> squares = new LinkedHashSet<>();
        for (int[] step : STEPS) {
            boolean beyondReach = (step[0] < 0 && middle.west() < west)
                    || (step[0] > 0 && middle.east() > east)
                    || (step[1] < 0 && middle.south() < south)
                    || (step[1] > 0 && middle.north() > north);
            if (!beyondReach || middle.level() == 1) {
                squares.add(step[0] == 0 && step[1] == 0 ? middle : middle.moved(step[0], step[1]));
            }
        }
        return List.copyOf(squares);
    }

    /** A level whose squares are about as wide as the area. Squares narrow towards the poles. */
    private int level() {
        double radius = round ? halfWidthMeters : Math.hypot(halfWidthMeters, halfHeightMeters);
        if (radius == 0) {
            return GridSquare.FINEST_LEVEL;
        }
        int level = -1;
        for (double reach = radius; reach < HALF_EQUATOR_METERS; reach *= 2) {
            level++;
        }
        double latitude = Math.abs(center.latitude());
        return Math.clamp(level - (latitude > 80 ? 2L : latitude > 66 ? 1L : 0L), 1, GridSquare.FINEST_LEVEL);
    }
}
