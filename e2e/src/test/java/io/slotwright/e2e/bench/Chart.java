package io.slotwright.e2e.bench;

import java.util.Locale;
import java.util.Map;

/** A bar for each ratio, with a line where we and the better peer are equal. */
final class Chart {
    private static final int LABEL_WIDTH = 370;
    private static final int BARS_WIDTH = 360;
    private static final int ROW_HEIGHT = 20;
    private static final int TOP = 30;

    private Chart() {}

    static String draw(Map<String, Double> advantages) {
        double scale = BARS_WIDTH / advantages.values().stream().reduce(2.0, Math::max);
        int height = TOP + ROW_HEIGHT * advantages.size() + 10;
        StringBuilder svg = new StringBuilder(String.format(Locale.ROOT, """
                <svg xmlns="http://www.w3.org/2000/svg" width="790" height="%d" font-family="sans-serif" font-size="12">
                <rect width="100%%" height="100%%" fill="white"/>
                <text x="%d" y="18">Times better than the better peer (the line is 1×)</text>
                """, height, LABEL_WIDTH));
        int y = TOP;
        for (Map.Entry<String, Double> row : advantages.entrySet()) {
            double width = row.getValue() * scale;
            svg.append(String.format(
                    Locale.ROOT,
                    """
                    <text x="%d" y="%d" text-anchor="end">%s</text>
                    <rect x="%d" y="%d" width="%.0f" height="14" fill="%s"/>
                    <text x="%.0f" y="%d">%.2f</text>
                    """,
                    LABEL_WIDTH - 8,
                    y + 11,
                    row.getKey(),
                    LABEL_WIDTH,
                    y,
                    width,
                    row.getValue() >= 1 ? "#6aa5d8" : "#e8a15c",
                    LABEL_WIDTH + Math.max(width, scale) + 5,
                    y + 11,
                    row.getValue()));
            y += ROW_HEIGHT;
        }
        return svg
                + String.format(
                        Locale.ROOT,
                        "<path d=\"M%.0f %d V%d\" stroke=\"black\"/>\n</svg>\n",
                        LABEL_WIDTH + scale,
                        TOP - 4,
                        y);
    }
}
