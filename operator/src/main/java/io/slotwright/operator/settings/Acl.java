package io.slotwright.operator.settings;

import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.User;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Every user that a node should have, with passwords only as hashes.
 *
 * <p>A node respells the rules that it is given, so they cannot be compared. Instead a disabled user carries a
 * fingerprint of the whole set as its password hash. It is written last, so a node that shows it has all the rest.
 *
 * @param users each user's rules, starting from a reset
 */
public record Acl(SortedMap<String, List<String>> users) {
    public static final String DEFAULT_USER = "default";
    public static final String OPERATOR = "slotwright-operator";
    public static final String REPLICATION = "slotwright-replication";
    public static final String SENTINEL = "slotwright-sentinel";
    public static final String TRANSFER = "slotwright-transfer";
    public static final String REVISION = "slotwright-revision";

    /**
     * It may move keys, but not read, write or flush them. A node refuses to start on a rule that it does not know, so
     * these name only commands that every release has.
     */
    public static final String OPERATOR_RULES = "~* +ping +info +cluster +config|get +config|set +acl|setuser"
            + " +acl|deluser +acl|getuser +acl|users +client|kill +migrate +restore +restore-asking +select"
            + " +replicaof +failover +sync +replconf";

    public static final String REPLICATION_RULES = "+ping +psync +replconf +cluster|myid";
    public static final String SENTINEL_RULES = "&__sentinel__:hello +ping +info +role +multi +exec +subscribe +publish"
            + " +replicaof +slaveof +failover +config|rewrite +client +script|kill";
    /** Backups take snapshots. INGEST works only while a node is being bootstrapped. */
    public static final String TRANSFER_RULES = "+info +cluster|nodes +sync +replconf +ingest";

    public static final String EVERYTHING = "~* &* +@all";

    /** Rules that grant or deny. Those that set passwords or switch a user on or off are the operator's. */
    private static final Pattern RULE = Pattern.compile(
            "\\(?([+-]@?[\\w|.-]+|(%(R|W|RW))?~[^\\s\"'()]+|&[^\\s\"'()]+|all(keys|channels|commands)|nocommands"
                    + "|reset(keys|channels))\\)?");

    public Acl() {
        this(new TreeMap<>());
    }

    /** Adds a user that has these password hashes; with none, it needs no password. */
    public void put(String name, String rules, List<String> hashes) {
        List<String> all = new ArrayList<>(List.of("reset", "on"));
        if (hashes.isEmpty()) {
            all.add("nopass");
        }
        hashes.forEach(hash -> all.add("#" + hash));
        all.addAll(words(rules));
        users.put(name, List.copyOf(all));
    }

    public String revision() {
        return Digests.sha256(users.toString());
    }

    /** The rules of the user that carries the fingerprint. */
    public List<String> revisionRules() {
        return List.of("reset", "off", "#" + revision());
    }

    /** The users as an ACL file. */
    public String file() {
        SortedMap<String, List<String>> all = new TreeMap<>(users);
        all.put(REVISION, revisionRules());
        return all.entrySet().stream()
                .map(user -> "user " + user.getKey() + " " + String.join(" ", user.getValue()) + "\n")
                .collect(Collectors.joining());
    }

    /** Throws {@link InvalidSpecException} for a taken name, or a rule that is not about commands, keys or channels. */
    public static void check(List<User> declared) {
        List<String> names = new ArrayList<>(List.of(DEFAULT_USER));
        for (User user : declared) {
            String field = "spec.users[" + (names.size() - 1) + "]";
            if (names.contains(user.name) || user.name.startsWith("slotwright")) {
                throw new InvalidSpecException(field + ".name " + user.name + " is taken");
            }
            names.add(user.name);
            List<String> rules = words(user.rules);
            for (int i = 0; i < rules.size(); i++) {
                if (!RULE.matcher(rules.get(i)).matches()) {
                    // The word itself stays out of status, since it may be a password.
                    throw new InvalidSpecException(
                            field + ".rules: word " + (i + 1) + " is not a rule on commands, keys or channels");
                }
            }
        }
    }

    private static List<String> words(String rules) {
        return List.of(rules.strip().split(" +"));
    }
}
