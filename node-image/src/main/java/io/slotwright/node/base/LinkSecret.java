package io.slotwright.node.base;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The secret that the nodes of one cluster share. They prove it to each other over challenges, and never send it. */
public final class LinkSecret {
    public static final int CHALLENGE_BYTES = 32;
    public static final int PROOF_BYTES = 32;

    private static final String ALGORITHM = "HmacSHA256";
    private static final int MAX_BYTES = 4096;

    private final SecretKeySpec key;

    private LinkSecret(byte[] secret) {
        key = new SecretKeySpec(secret, ALGORITHM);
    }

    /** White space around the secret, such as an editor's final line break, is not part of it. */
    public static LinkSecret read(Path file) throws IOException {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        } catch (IOException e) {
            throw new IOException("Cannot read the link secret: " + e, e);
        }
        String secret = new String(bytes, StandardCharsets.ISO_8859_1).strip();
        if (secret.isEmpty() || bytes.length > MAX_BYTES) {
            throw new IOException("The link secret in " + file + " must be 1 to " + MAX_BYTES + " bytes long");
        }
        return new LinkSecret(secret.getBytes(StandardCharsets.ISO_8859_1));
    }

    public static byte[] newChallenge() {
        return Ids.randomBytes(CHALLENGE_BYTES);
    }

    /** The purpose names the protocol and the proving side, so that a proof cannot be reflected or used elsewhere. */
    public byte[] prove(String purpose, byte[] proversChallenge, byte[] checkersChallenge) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            mac.update((purpose + "\n" + proversChallenge.length + "\n").getBytes(StandardCharsets.US_ASCII));
            mac.update(proversChallenge);
            return mac.doFinal(checkersChallenge);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every JDK has " + ALGORITHM, e);
        }
    }

    /** Compares in constant time. */
    public boolean accepts(byte[] proof, String purpose, byte[] proversChallenge, byte[] checkersChallenge) {
        return MessageDigest.isEqual(proof, prove(purpose, proversChallenge, checkersChallenge));
    }
}
