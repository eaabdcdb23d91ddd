package io.slotwright.node.command.geo;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.type.geo.Place;
import java.math.BigDecimal;
import java.math.RoundingMode;

/** Coordinates, distances and units as clients write and read them. */
final class GeoText {
    private GeoText() {}

    static Place parsePlace(Args args, int index) {
        Place place = new Place(args.doubleAt(index), args.doubleAt(index + 1));
        if (!place.isOnTheMap()) {
            throw CommandException.error("invalid longitude,latitude pair " + fixed(place.longitude(), 6) + ","
                    + fixed(place.latitude(), 6));
        }
        return place;
    }

    static double metersPerUnit(Args args, int index) {
        return switch (args.keyword(index)) {
            case "M" -> 1;
            case "KM" -> 1000;
            case "FT" -> 0.3048;
            case "MI" -> 1609.34;
            default -> throw CommandException.error("unsupported unit provided. please use M, KM, FT, MI");
        };
    }

    static void writeDistance(Reply reply, double distance) {
        reply.bulk(fixed(distance, 4));
    }

    static void writePlace(Reply reply, Place place) {
        reply.array(2);
        writeDegrees(reply, place.longitude());
        writeDegrees(reply, place.latitude());
    }

    private static void writeDegrees(Reply reply, double degrees) {
        BigDecimal rounded = rounded(degrees, 17).stripTrailingZeros();
        if (reply.protocol() == 2) {
            reply.bulk(rounded.toPlainString());
        } else {
            reply.decimal(rounded.doubleValue());
        }
    }

    private static String fixed(double value, int decimals) {
        return Double.isFinite(value) ? rounded(value, decimals).toPlainString() : Doubles.format(value);
    }

    /** From the exact binary value, as printf rounds. */
    private static BigDecimal rounded(double value, int decimals) {
        return new BigDecimal(value).setScale(decimals, RoundingMode.HALF_EVEN);
    }
}
