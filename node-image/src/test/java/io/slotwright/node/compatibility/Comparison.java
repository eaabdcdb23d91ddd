package io.slotwright.node.compatibility;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sends the same commands to Slotwright and to Redis, and fails at the first reply that differs. */
final class Comparison implements AutoCloseable {
    private static final int SHOWN_COMMANDS = 12;
    private static final int SHOWN_CHARACTERS = 300;

    private final Peer ours;
    private final Peer redis;
    private final boolean olderRedis;

    private final List<List<String>> history = new ArrayList<>();

    Comparison(int ourPort, int redisPort, int protocol) throws IOException {

        ours = new Peer(ourPort, protocol);
        redis = new Peer(redisPort, protocol);
        olderRedis = redis.call("INFO", "server").text().contains("redis_version:7.0.");
    }

    Frame check(String line) {
        return check(List.of(line.split(" ")));
    }

    /** Returns Slotwright's reply. */
    Frame check(List<String> command) {
        if (olderRedis && OlderRedis.differsOn(command)) {
            return Frame.HIDDEN;
        }
        history.add(command);
        ours.sendWithoutBlocking(command);
        Frame actual = ours.readOutcome(command);
        if (olderRedis && OlderRedis.lacksRefusal(actual)) {
            return actual;
        }
        if (olderRedis && !actual.isError()) {
            OlderRedis.preparationsFor(command).forEach(redis::call);
        }
        redis.sendWithoutBlocking(command);
        Frame expected = redis.readOutcome(command);
        requireEqual(comparable(actual, command), comparable(expected, command));
        if (command.getFirst().equals("SPOP") && !actual.isError()) {
            undoPop(command.get(1), actual.texts(), expected.texts());
        }
        return actual;
    }

    private Frame comparable(Frame reply, List<String> command) {
        Frame specified = Unspecified.removeFrom(reply, command);
        return olderRedis ? OlderRedis.common(specified, command) : specified;
    }

    /** Gives each server back what it chose, so that both hold the same again. */
    private void undoPop(String key, List<String> takenByUs, List<String> takenByRedis) {
        if (!takenByUs.isEmpty()) {
            ours.call(Stream.concat(Stream.of("SADD", key), takenByUs.stream()).toList());
            redis.call(
                    Stream.concat(Stream.of("SADD", key), takenByRedis.stream()).toList());
        }
    }

    void requireEqual(Object actual, Object expected) {
        if (!actual.equals(expected)) {
            String recent = history.subList(Math.max(0, history.size() - SHOWN_COMMANDS), history.size()).stream()
                    .map(words -> excerpt(String.join(" ", words), 0))
                    .collect(Collectors.joining("\n"));
            int first = Arrays.mismatch(
                    actual.toString().toCharArray(), expected.toString().toCharArray());
            throw new AssertionError("after\n" + recent + "\nSlotwright: " + excerpt(actual.toString(), first)
                    + "\nexpected:   " + excerpt(expected.toString(), first));
        }
    }

    private static String excerpt(String text, int around) {
        int from = Math.max(0, around - SHOWN_CHARACTERS / 2);
        return text.substring(from, Math.min(text.length(), from + SHOWN_CHARACTERS));
    }

    @Override
    public void close() throws IOException {
        ours.close();
        redis.close();
    }
}
