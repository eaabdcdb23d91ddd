package io.slotwright.node.cluster;

/** The optional names that a node announces; each is empty when it has none. */
public record NodeNames(String hostname, String nodename) {
    public static final NodeNames NONE = new NodeNames("", "");

    private static final int MAX_LENGTH = 255;

    /** Whether text can be a name or an address without breaking out of its field in nodes.conf or a reply. */
    public static boolean isPlain(String text) {
        return text.length() <= MAX_LENGTH
                && text.chars().allMatch(c -> c > ' ' && c < 127 && c != ',' && c != '=' && c != '@');
    }
}
