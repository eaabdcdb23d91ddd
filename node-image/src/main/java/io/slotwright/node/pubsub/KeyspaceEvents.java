package io.slotwright.node.pubsub;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Format;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.engine.KeyListener;
import java.util.stream.Collectors;

/** Publishes what happens to keys, as notify-keyspace-events asks. */
public final class KeyspaceEvents implements KeyListener {
    private static final String ALL = "g$lshzxetd";
    private static final String ORDER = "g$lshzxetdnKEm";

    private final Channels channels;
    private volatile String letters = "";

    private KeyspaceEvents(Channels channels) {
        this.channels = channels;
    }

    public static void register(Engine engine, Channels channels) {
        KeyspaceEvents events = new KeyspaceEvents(channels);
        engine.config()
                .declare(
                        "notify-keyspace-events",
                        "",
                        Format.of(KeyspaceEvents::parse, letters -> letters.replace(ALL, "A")))
                .follow(letters -> {
                    events.letters = letters;
                    engine.hooks().keyListeners().setPresent(events, letters.contains("K") || letters.contains("E"));
                });
    }

    private static String parse(String text) {
        String given = text.replace("A", ALL);
        if (!given.chars().allMatch(letter -> ORDER.indexOf(letter) >= 0)) {
            throw CommandException.error("Invalid event class character. Use 'Ag$lshzxeKEtmdn'.");
        }
        return ORDER.chars()
                .filter(letter -> given.indexOf(letter) >= 0)
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
    }

    @Override
    public void event(int database, Slice key, EventClass type, String event) {
        String wanted = letters;
        if (wanted.indexOf(type.letter()) < 0) {
            return;
        }
        if (wanted.contains("K")) {
            channels.deliver(Slice.of("__keyspace@" + database + "__:" + key.text()), Slice.of(event), false);
        }
        if (wanted.contains("E")) {
            channels.deliver(Slice.of("__keyevent@" + database + "__:" + event), key, false);
        }
    }
}
