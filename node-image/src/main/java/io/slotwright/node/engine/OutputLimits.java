package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Formats;
import java.util.List;
import java.util.Locale;

/** The value of client-output-buffer-limit: how much unsent output each class of client may have. */
public record OutputLimits(Limit normal, Limit follower, Limit subscriber) {
    /** A client is dropped at the hard limit, or after so long above the soft one. Zero means no limit. */
    public record Limit(long hardBytes, long softBytes, long softSeconds) {
        String show() {
            return hardBytes + " " + softBytes + " " + softSeconds;
        }
    }

    private static final OutputLimits DEFAULTS = new OutputLimits(
            new Limit(0, 0, 0), new Limit(256L << 20, 64L << 20, 60), new Limit(32L << 20, 8L << 20, 60));

    static final Format<OutputLimits> FORMAT = new Format<>() {
        @Override
        public OutputLimits parse(String text) {
            return update(DEFAULTS, text);
        }

        @Override
        public OutputLimits update(OutputLimits current, String text) {
            List<String> words = Formats.WORDS.parse(text);
            if (words.size() % 4 != 0) {
                throw CommandException.error("Wrong number of arguments in buffer limit configuration.");
            }
            OutputLimits limits = current;
            for (int at = 0; at < words.size(); at += 4) {
                limits = limits.with(words.get(at), parseLimit(words.subList(at + 1, at + 4)));
            }
            return limits;
        }

        @Override
        public String show(OutputLimits value) {
            return "normal " + value.normal.show() + " slave " + value.follower.show() + " pubsub "
                    + value.subscriber.show();
        }
    };

    public Limit of(Client client) {
        if (client.has(ClientFlag.FOLLOWER)) {
            return follower;
        }
        // Others decide how much a monitor or a tracking client is sent, so they need a bound as a subscriber does.
        boolean isPushedTo = client.has(ClientFlag.MONITOR) || client.has(ClientFlag.TRACKING);
        return client.has(ClientFlag.SUBSCRIBED) || (isPushedTo && normal.hardBytes == 0) ? subscriber : normal;
    }

    private OutputLimits with(String clientClass, Limit limit) {
        return switch (clientClass.toLowerCase(Locale.ROOT)) {
            case "normal" -> new OutputLimits(limit, follower, subscriber);
            case "replica", "slave" -> new OutputLimits(normal, limit, subscriber);
            case "pubsub" -> new OutputLimits(normal, follower, limit);
            default -> throw CommandException.error("Invalid client class specified in buffer limit configuration.");
        };
    }

    private static Limit parseLimit(List<String> words) {
        try {
            return new Limit(
                    Formats.parseMemory(words.get(0)),
                    Formats.parseMemory(words.get(1)),
                    Formats.number(0, Integer.MAX_VALUE).parse(words.get(2)));
        } catch (CommandException e) {
            throw CommandException.error("Error in hard, soft or soft_seconds setting in buffer limit configuration.");
        }
    }
}
