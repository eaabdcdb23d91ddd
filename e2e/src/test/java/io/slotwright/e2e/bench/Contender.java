package io.slotwright.e2e.bench;

import io.slotwright.e2e.harness.Programs;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A server to measure: how it is called in the report, and the command that starts it. */
record Contender(String name, boolean ours, List<String> command) {
    static Contender slotwright(String name, String... flags) {
        return new Contender(
                name,
                true,
                Stream.concat(Stream.of(Programs.ours("slotwright-node")), Stream.of(flags))
                        .toList());
    }

    /** Named after what it says of itself, such as "Valkey server v=8.0.1". */
    static Contender peer(String program) {
        Matcher version = Pattern.compile("(\\w+) server v=(\\S+)").matcher(Programs.output(program, "--version"));
        return new Contender(
                version.find() ? version.group(1) + " " + version.group(2) : program, false, List.of(program));
    }
}
