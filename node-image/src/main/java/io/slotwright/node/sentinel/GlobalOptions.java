package io.slotwright.node.sentinel;

import io.slotwright.node.base.CommandException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The options of the sentinel itself, as both sentinel.conf and SENTINEL CONFIG name them. */
final class GlobalOptions {
    static final String DENY_SCRIPTS_RECONFIG = "deny-scripts-reconfig";

    private static final Set<String> SWITCHES =
            Set.of("resolve-hostnames", "announce-hostnames", DENY_SCRIPTS_RECONFIG);

    private final Map<String, String> values = new LinkedHashMap<>();

    GlobalOptions() {
        values.put("resolve-hostnames", "no");
        values.put("announce-hostnames", "no");
        values.put("announce-ip", "");
        values.put("announce-port", "0");
        values.put("sentinel-user", "");
        values.put("sentinel-pass", "");
        values.put(DENY_SCRIPTS_RECONFIG, "yes");
    }

    boolean exists(String option) {
        return values.containsKey(option);
    }

    /** Checks the value, and returns the change for when every other one has passed too. */
    Runnable prepare(String option, String value) {
        String stored = SWITCHES.contains(option) ? value.toLowerCase(Locale.ROOT) : value;
        boolean valid = switch (option) {
            case "announce-ip" -> value.isEmpty() || Address.isHost(value);
            case "announce-port" -> Numbers.parse(value, -1) >= 0 && Numbers.parse(value, -1) <= 65_535;
            default -> !SWITCHES.contains(option) || stored.equals("yes") || stored.equals("no");
        };
        if (!valid) {
            throw CommandException.error("Invalid value '" + value + "' to SENTINEL CONFIG SET '" + option + "'");
        }
        return () -> values.put(option, stored);
    }

    String get(String option) {
        return values.getOrDefault(option, "");
    }

    boolean isOn(String option) {
        return get(option).equals("yes");
    }

    Map<String, String> all() {
        return Collections.unmodifiableMap(values);
    }
}
