package io.slotwright.node.replication;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.LinkSecret;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** What a client has said about itself with REPLCONF before it asks to sync. */
final class Introduction {
    static final String PRIMARY_PROOF = "replication primary";
    static final String FOLLOWER_PROOF = "replication follower";

    int port;

    @Nullable
    String host;

    boolean takesEndMark;
    boolean takesNewId;
    boolean wantsOnlySnapshot;
    boolean wantsNoKeys;
    boolean proven;

    private byte[] theirChallenge = {};
    private byte[] ourChallenge = {};

    /** Returns our challenge and our proof. */
    String answerChallenge(LinkSecret secret, String challenge) {
        theirChallenge = bytesOf(challenge);
        ourChallenge = LinkSecret.newChallenge();
        HexFormat hex = HexFormat.of();
        return hex.formatHex(ourChallenge) + " "
                + hex.formatHex(secret.prove(PRIMARY_PROOF, ourChallenge, theirChallenge));
    }

    void checkProof(LinkSecret secret, String proof) {
        proven =
                ourChallenge.length > 0 && secret.accepts(bytesOf(proof), FOLLOWER_PROOF, theirChallenge, ourChallenge);
        if (!proven) {
            throw CommandException.error("the link secret does not match");
        }
    }

    private static byte[] bytesOf(String hex) {
        if (!hex.matches("[0-9a-f]{64}")) {
            throw CommandException.error("a challenge or a proof is 64 hex digits");
        }
        return HexFormat.of().parseHex(hex);
    }
}
