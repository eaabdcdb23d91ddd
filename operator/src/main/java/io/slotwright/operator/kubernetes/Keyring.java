package io.slotwright.operator.kubernetes;

import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.link.Connector.Login;
import io.slotwright.operator.plan.Goal;
import io.slotwright.operator.settings.Acl;
import io.slotwright.operator.settings.Digests;
import io.slotwright.operator.settings.Settings;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The contents of a cluster's internal Secret: the passwords that no user sees, the files that pods start with, and the
 * hashes of users' passwords. A rotation lives wholly in here, so it survives the operator.
 */
final class Keyring {
    static final String AUTH_FILE = "auth.conf";
    static final String USERS_FILE = "users.acl";
    static final String SENTINEL_PREFIX = "sentinel-";
    static final String LINK_SECRET = "link-secret";

    /** One entry per user: a line with its current hash, then one with each replaced hash and when that expires. */
    private static final String HASHES = "hashes.";

    private static final int MAX_REPLACED_PASSWORDS = 8;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final SortedMap<String, String> entries;

    Keyring(Map<String, String> stored) {
        entries = new TreeMap<>(stored);
        for (String key : List.of(Acl.OPERATOR, Acl.REPLICATION, Acl.SENTINEL, Acl.TRANSFER, LINK_SECRET)) {
            entries.computeIfAbsent(key, _ -> newPassword());
        }
        entries.put(
                AUTH_FILE, Settings.lines(Map.of("masteruser", Acl.REPLICATION, "masterauth", get(Acl.REPLICATION))));
        entries.put(
                SENTINEL_PREFIX + AUTH_FILE,
                Settings.lines(
                        Map.of("sentinel sentinel-user", Acl.SENTINEL, "sentinel sentinel-pass", get(Acl.SENTINEL))));
    }

    static String newPassword() {
        byte[] bytes = new byte[24];
        RANDOM.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    SortedMap<String, String> entries() {
        return entries;
    }

    Login login(String user) {
        return new Login(user, get(user));
    }

    /**
     * Takes in the users' present passwords, and gives the users that nodes should have now.
     *
     * @param passwords by user; the user default has none when auth is off
     */
    Goal.Users rotate(ClusterSpec spec, Map<String, String> passwords, Instant now) {
        entries.keySet()
                .removeIf(key -> key.startsWith(HASHES) && !passwords.containsKey(key.substring(HASHES.length())));
        passwords.forEach((user, password) -> rotate(user, password, now, spec.auth.rotationOverlapSeconds));

        Acl nodes = new Acl();
        nodes.put(Acl.DEFAULT_USER, Acl.EVERYTHING, hashes(Acl.DEFAULT_USER));
        putOwn(nodes, Acl.OPERATOR, Acl.OPERATOR_RULES);
        putOwn(nodes, Acl.REPLICATION, Acl.REPLICATION_RULES);
        putOwn(nodes, Acl.SENTINEL, Acl.SENTINEL_RULES);
        putOwn(nodes, Acl.TRANSFER, Acl.TRANSFER_RULES);
        // A rule that names an unknown command would stop every pod from starting, so the file that they start with
        // gets the declared users only once a node has accepted them.
        entries.putIfAbsent(USERS_FILE, nodes.file());
        spec.users.forEach(user -> nodes.put(user.name, user.rules, hashes(user.name)));

        Acl sentinels = new Acl();
        sentinels.put(Acl.DEFAULT_USER, Acl.EVERYTHING, hashes(Acl.DEFAULT_USER));
        putOwn(sentinels, Acl.OPERATOR, Acl.EVERYTHING);
        putOwn(sentinels, Acl.SENTINEL, Acl.EVERYTHING);
        entries.put(SENTINEL_PREFIX + USERS_FILE, sentinels.file());
        return new Goal.Users(nodes, sentinels, login(Acl.SENTINEL));
    }

    void accepted(Acl nodes) {
        entries.put(USERS_FILE, nodes.file());
    }

    private void rotate(String user, String password, Instant now, int overlapSeconds) {
        String current = Digests.sha256(password);
        List<String> kept = new ArrayList<>(List.of(current));
        for (String line : lines(user)) {
            String[] words = line.split(" ", 2);
            Instant until = words.length == 1 ? now.plusSeconds(overlapSeconds) : Instant.parse(words[1]);
            if (!words[0].equals(current) && until.isAfter(now) && kept.size() <= MAX_REPLACED_PASSWORDS) {
                kept.add(words[0] + " " + until);
            }
        }
        entries.put(HASHES + user, String.join("\n", kept));
    }

    private List<String> hashes(String user) {
        return lines(user).stream().map(line -> line.split(" ", 2)[0]).toList();
    }

    private List<String> lines(String user) {
        return entries.getOrDefault(HASHES + user, "").lines().toList();
    }

    private void putOwn(Acl acl, String user, String rules) {
        acl.put(user, rules, List.of(Digests.sha256(get(user))));
    }

    private String get(String key) {
        return Objects.requireNonNull(entries.get(key), key);
    }
}
