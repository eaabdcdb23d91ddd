package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.Secret;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.plan.Goal;
import io.slotwright.operator.settings.Acl;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Keeps a cluster's two Secrets, the internal one and the one for clients, through one round. */
final class Credentials {
    private static final String PASSWORD = "password";

    private final Children children;
    private final Names names;
    private final ClusterSpec spec;
    private final Secrets secrets;
    private final Keyring keyring;
    private Optional<Secret> internal;
    private Optional<Secret> connection;
    private @Nullable String password;

    Credentials(Children children, ClusterSpec spec) {
        this.children = children;
        this.names = children.names;
        this.spec = spec;
        secrets = new Secrets(children.client, names.namespace());
        internal = children.find(Secret.class, names.internalSecret());
        connection = children.find(Secret.class, names.connectionSecret());
        keyring = new Keyring(internal.map(Secrets::entries).orElse(Map.of()));
    }

    Connector connector() {
        return new Connector(keyring.login(Acl.OPERATOR), secrets.tls(spec.tls));
    }

    /** Reads every password, records any rotation, and gives the users that the nodes should have. */
    Goal.Users prepare() {
        Acl.check(spec.users);
        String published = connection
                .map(secret -> Secrets.entries(secret).get(PASSWORD))
                .filter(text -> !text.isEmpty())
                .orElse(null);
        String source = spec.auth.secretName;
        Map<String, String> passwords = new TreeMap<>();
        if (spec.auth.enabled) {
            password = source != null
                    ? secrets.password("spec.auth.secretName", source)
                    : published != null ? published : Keyring.newPassword();
            passwords.put(Acl.DEFAULT_USER, password);
        }
        spec.users.forEach(
                user -> passwords.put(user.name, secrets.password("spec.users[" + user.name + "]", user.secretName)));
        // A generated password exists nowhere else, so it is stored before anything depends on it.
        if (connection.isEmpty() || (spec.auth.enabled && (source == null || published == null))) {
            publish();
        }
        Goal.Users users = keyring.rotate(spec, passwords, Instant.now());
        store();
        return users;
    }

    /** Pods may start with users that one node has accepted, and clients learn a password that all have. */
    void confirm(Goal.Users users, Observation seen) {
        List<Node> nodes = seen.dataShards().stream()
                .flatMap(shard -> shard.nodes().stream())
                .toList();
        String revision = users.nodes().revision();
        long current = nodes.stream()
                .filter(node -> node.aclRevision().equals(revision))
                .count();
        if (current > 0) {
            keyring.accepted(users.nodes());
            store();
        }
        if (current > 0 && current == nodes.size()) {
            publish();
        }
    }

    private void store() {
        internal = Optional.of(children.put(Secrets.of(names, names.internalSecret(), keyring.entries()), internal));
    }

    /** In the layout of the Service Binding specification. */
    private void publish() {
        String host = names.host(names.cluster());
        Map<String, String> entries = new TreeMap<>(Map.of(
                "type",
                "redis",
                "provider",
                "slotwright",
                "host",
                host,
                "port",
                Integer.toString(Names.CLIENT_PORT),
                "ssl",
                Boolean.toString(spec.tls != null)));
        if (password != null) {
            entries.put("username", Acl.DEFAULT_USER);
            entries.put(PASSWORD, password);
        }
        if (spec.mode == Mode.Cluster) {
            entries.put("cluster.nodes", host + ":" + Names.CLIENT_PORT);
        } else if (spec.mode == Mode.Sentinel) {
            entries.put("sentinel.master", names.cluster());
            entries.put("sentinel.nodes", names.host(names.sentinelService()) + ":" + Names.SENTINEL_PORT);
        }
        connection = Optional.of(children.put(Secrets.of(names, names.connectionSecret(), entries), connection));
    }
}
