package io.slotwright.node.cluster;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The kinds of bus packet, with their number on the wire and their name in CLUSTER INFO. */
public enum MessageType {
    PING(0, "ping"),
    PONG(1, "pong"),
    MEET(2, "meet"),
    FAIL(3, "fail"),
    PUBLISH(4, "publish"),
    VOTE_REQUEST(5, "auth-req"),
    VOTE(6, "auth-ack"),
    UPDATE(7, "update"),
    HANDOVER_START(8, "mfstart"),
    PUBLISH_SHARD(10, "publishshard");

    private static final List<MessageType> ALL = List.of(values());

    private final int code;
    private final String label;

    MessageType(int code, String label) {
        this.code = code;
        this.label = label;
    }

    public String label() {
        return label;
    }

    int code() {
        return code;
    }

    static @Nullable MessageType ofCode(int code) {
        for (MessageType type : ALL) {
            if (type.code == code) {
                return type;
            }
        }
        return null;
    }
}
