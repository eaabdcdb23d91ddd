package io.slotwright.node.tls;

import static java.util.Objects.requireNonNull;

import io.netty.handler.ssl.CipherSuiteConverter;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Words;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns Redis's lists of protocols and ciphers, which are in OpenSSL's terms, into the JDK's. */
final class Ciphers {
    private static final List<String> PROTOCOLS = List.of("TLSv1.3", "TLSv1.2");

    private Ciphers() {}

    static String[] protocols(String option) {
        List<String> chosen = new ArrayList<>();
        for (String word : Formats.WORDS.parse(option)) {
            // Older versions may be listed, but are never offered.
            if (!word.matches("(?i)TLSv1(\\.[123])?")) {
                throw CommandException.error("tls-protocols takes TLSv1.2 and TLSv1.3");
            }
            PROTOCOLS.stream().filter(word::equalsIgnoreCase).forEach(chosen::add);
        }
        if (chosen.isEmpty() && !option.isBlank()) {
            throw CommandException.error("tls-protocols must include TLSv1.2 or TLSv1.3");
        }
        return (chosen.isEmpty() ? PROTOCOLS : chosen).toArray(new String[0]);
    }

    static String[] suites(TlsOptions options, String[] available) {
        Map<Boolean, List<String>> byVersion = Stream.of(available)
                .filter(suite -> !suite.endsWith("_SCSV"))
                .collect(Collectors.partitioningBy(suite -> suite.contains("_WITH_")));
        return Stream.concat(
                        choose(options.cipherSuites(), requireNonNull(byVersion.get(false))),
                        choose(options.ciphers(), requireNonNull(byVersion.get(true))))
                .toArray(String[]::new);
    }

    /** A class of ciphers that cannot be honoured is refused, since ignoring it could allow what it meant to forbid. */
    private static Stream<String> choose(Setting<String> option, List<String> available) {
        Set<String> chosen = new LinkedHashSet<>(option.get().isEmpty() ? available : List.of());
        Set<String> banned = new HashSet<>();
        for (String word : Formats.WORDS.parse(option.get().replace(':', ' ').replace(',', ' '))) {
            boolean bans = word.startsWith("!") || word.startsWith("-");
            String name = bans ? word.substring(1) : word;
            List<String> named = switch (name) {
                case "DEFAULT", "HIGH", "ALL" -> available;
                // The JDK enables none of these.
                case "MEDIUM", "LOW", "EXPORT", "aNULL", "eNULL", "NULL", "MD5", "RC4", "DES", "3DES", "PSK" ->
                    List.of();
                default -> named(option, name, available);
            };
            (bans ? banned : chosen).addAll(named);
        }
        chosen.removeAll(banned);
        if (chosen.isEmpty()) {
            throw CommandException.error(option.name() + " leaves no cipher that this server has");
        }
        return chosen.stream();
    }

    private static List<String> named(Setting<String> option, String name, List<String> available) {
        String suite = name.startsWith("TLS_") ? name : CipherSuiteConverter.toJava(name, "TLS");
        if (suite == null || !name.matches("\\w+([-_]\\w+)+")) {
            throw CommandException.error(
                    option.name() + " takes the names of ciphers, and " + Words.quote(name) + " is none");
        }
        return available.contains(suite) ? List.of(suite) : List.of();
    }
}
