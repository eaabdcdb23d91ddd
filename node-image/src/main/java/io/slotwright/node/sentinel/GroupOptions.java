package io.slotwright.node.sentinel;

import io.slotwright.node.base.CommandException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The options of one monitored primary, as both sentinel.conf and SENTINEL SET name them. */
final class GroupOptions {
    static final String NOTIFICATION_SCRIPT = "notification-script";
    static final String RECONFIG_SCRIPT = "client-reconfig-script";
    static final String RENAME_COMMAND = "rename-command";
    static final String QUORUM = "quorum";

    private static final String DOWN_AFTER = "down-after-milliseconds";
    private static final String FAILOVER_TIMEOUT = "failover-timeout";
    private static final String PARALLEL_SYNCS = "parallel-syncs";
    private static final String REBOOT_DOWN_AFTER = "master-reboot-down-after-period";
    private static final Set<String> NUMBERS =
            Set.of(QUORUM, DOWN_AFTER, FAILOVER_TIMEOUT, PARALLEL_SYNCS, REBOOT_DOWN_AFTER);
    private static final Set<String> TEXTS = Set.of("auth-user", "auth-pass", NOTIFICATION_SCRIPT, RECONFIG_SCRIPT);

    private final Map<String, Long> numbers = new TreeMap<>();
    private final Map<String, String> texts = new TreeMap<>();
    private final Map<String, String> renamed = new TreeMap<>();

    GroupOptions(long quorum, long downAfterMs, long failoverTimeoutMs) {
        numbers.putAll(Map.of(
                QUORUM, quorum, DOWN_AFTER, downAfterMs, FAILOVER_TIMEOUT, failoverTimeoutMs, PARALLEL_SYNCS, 1L));
    }

    /** How many values an option takes; 0 if there is no such option. */
    static int valueCount(String option) {
        if (option.equals(RENAME_COMMAND)) {
            return 2;
        }
        return NUMBERS.contains(option) || TEXTS.contains(option) ? 1 : 0;
    }

    static boolean isScript(String option) {
        return option.equals(NOTIFICATION_SCRIPT) || option.equals(RECONFIG_SCRIPT);
    }

    /** Checks the values, and returns the change for when every other one has passed too. */
    Runnable prepare(String option, List<String> values) {
        String value = values.getFirst();
        String complaint = "Invalid argument '" + value + "' for SENTINEL SET '" + option + "'";
        if (NUMBERS.contains(option)) {
            long number = Numbers.atLeast(option.equals(REBOOT_DOWN_AFTER) ? 0 : 1, value, complaint);
            return () -> numbers.put(option, number);
        }
        if (TEXTS.contains(option)) {
            return () -> texts.compute(option, (key, old) -> value.isEmpty() ? null : value);
        }
        String newName = values.getLast();
        if (value.isEmpty() || newName.isEmpty()) {
            throw CommandException.error(complaint);
        }
        return () -> renamed.compute(
                value.toUpperCase(Locale.ROOT), (key, old) -> key.equalsIgnoreCase(newName) ? null : newName);
    }

    long quorum() {
        return number(QUORUM);
    }

    long downAfterMs() {
        return number(DOWN_AFTER);
    }

    long failoverTimeoutMs() {
        return number(FAILOVER_TIMEOUT);
    }

    long parallelSyncs() {
        return number(PARALLEL_SYNCS);
    }

    long rebootDownAfterMs() {
        return number(REBOOT_DOWN_AFTER);
    }

    private long number(String option) {
        return numbers.getOrDefault(option, 0L);
    }

    /** Empty when unset. */
    String text(String option) {
        return texts.getOrDefault(option, "");
    }

    String commandName(String command) {
        return renamed.getOrDefault(command, command);
    }

    /** Each option but the quorum, which the monitor line holds: its name, then its values. */
    List<List<String>> entries() {
        List<List<String>> entries = new ArrayList<>();
        numbers.forEach((option, value) -> entries.add(List.of(option, value.toString())));
        texts.forEach((option, value) -> entries.add(List.of(option, value)));
        renamed.forEach((from, to) -> entries.add(List.of(RENAME_COMMAND, from, to)));
        entries.removeIf(entry -> entry.getFirst().equals(QUORUM));
        return entries;
    }
}
