package io.slotwright.node.base;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Unpredictable identifiers and seeds. */
public final class Ids {
    private static final SecureRandom RANDOM = new SecureRandom();

    private Ids() {}

    /** Forty hex digits: the form of run, node and replication ids. */
    public static String random() {
        return HexFormat.of().formatHex(randomBytes(20));
    }

    public static byte[] randomBytes(int count) {
        byte[] bytes = new byte[count];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    public static long randomLong() {
        return RANDOM.nextLong();
    }
}
