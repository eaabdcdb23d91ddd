package io.slotwright.node.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Words;
import io.slotwright.node.testing.Ports;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Plays a file of commands, one a line, quoted as for redis-cli.
 *
 * <pre>
 * COMMAND            Redis gives the same reply
 * ~ COMMAND          Redis gives a reply of the same type, and that is no error
 * COMMAND => start   for Slotwright alone: its reply, printed as a Frame, starts so
 * </pre>
 *
 * The word {@code <last>} is the latest string that this server answered, and nothing listens on {@code <unused-port>}.
 */
final class Script {
    private final String unusedPort = "" + Ports.next();
    private final Map<Peer, String> lastStrings = new HashMap<>();

    private Script() {}

    /** Returns the commands that were sent. Redis may be null if no line needs it. */
    static List<List<String>> play(String file, Peer ours, Peer redis) {
        Script script = new Script();
        List<List<String>> sent = new ArrayList<>();
        List<String> differences = new ArrayList<>();
        for (String line : Grammar.lines(file)) {
            String[] sides = line.replaceFirst("^~ ", "").split(" => ", 2);
            List<String> command = Words.split(sides[0]);
            Frame actual = script.call(ours, command);
            String expected =
                    sides.length == 2 ? sides[1] : script.call(redis, command).toString();
            boolean agrees = line.startsWith("~")
                    ? actual.type() == expected.charAt(0) && !actual.isError()
                    : sides.length == 2
                            ? actual.toString().startsWith(expected)
                            : actual.toString().equals(expected);
            if (!agrees) {
                differences.add(line + "\nSlotwright: " + actual + "\nexpected:   " + expected + "\n");
            }
            sent.add(command);
        }
        assertThat(differences).isEmpty();
        return sent;
    }

    private Frame call(Peer server, List<String> command) {
        Map<String, String> values =
                Map.of("<last>", lastStrings.getOrDefault(server, ""), "<unused-port>", unusedPort);
        Frame reply = server.call(
                command.stream().map(word -> values.getOrDefault(word, word)).toList());
        if (reply.type() == '$') {
            lastStrings.put(server, reply.text());
        }
        return reply;
    }
}
