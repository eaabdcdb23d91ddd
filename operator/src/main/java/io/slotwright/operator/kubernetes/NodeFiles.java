package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.ConfigMapBuilder;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * How a pod's server is told its options. Live ones are in a ConfigMap, whose changes restart nothing. The others are
 * arguments, so that a pod's template says exactly what it runs with.
 */
record NodeFiles(Names names, ClusterSpec spec, Settings settings) {
    static final String CONFIG = "/etc/slotwright/config";
    static final String SECRETS = "/etc/slotwright/secrets";
    static final String TLS = "/etc/slotwright/tls";
    static final String DATA = "/data";

    ConfigMap configMap() {
        return new ConfigMapBuilder()
                .withMetadata(names.owned(names.configMap(), Map.of()))
                .addToData("node.conf", Settings.lines(settings.live()) + "include " + SECRETS + "/auth.conf\n")
                .build();
    }

    List<String> nodeArguments() {
        Map<String, String> options = listening(Names.CLIENT_PORT);
        options.putAll(settings.atStart());
        options.put("health-port", Integer.toString(Names.HEALTH_PORT));
        options.put("link-secret-file", SECRETS + "/link-secret");
        // Peers must not go by the source address of a connection, which a service mesh hides.
        options.put(spec.mode == Mode.Cluster ? "cluster-announce-ip" : "replica-announce-ip", "$(POD_IP)");
        if (spec.mode == Mode.Cluster && spec.announceHostnames) {
            options.put("cluster-announce-hostname", names.podHost("$(POD_NAME)"));
            options.put("cluster-preferred-endpoint-type", "hostname");
        }
        List<String> arguments = new ArrayList<>(List.of(CONFIG + "/node.conf"));
        options.forEach((name, value) -> arguments.addAll(List.of("--" + name, value)));
        return arguments;
    }

    /** A sentinel rewrites its config file with its votes, so it gets a copy, which outlives a crash. */
    List<String> sentinelCommand() {
        Map<String, String> options = listening(Names.SENTINEL_PORT);
        options.put("sentinel announce-ip", "$(POD_IP)");
        String file = DATA + "/sentinel.conf";
        String script =
                "[ -s %1$s ] || { printf %%s \"$0\" | cat - %2$s/auth.conf >%1$s; }; exec slotwright-node %1$s --sentinel";
        return List.of("sh", "-c", script.formatted(file, SECRETS), Settings.lines(options));
    }

    private Map<String, String> listening(int port) {
        Map<String, String> options = new TreeMap<>();
        options.put("dir", DATA);
        options.put("aclfile", SECRETS + "/users.acl");
        options.put("protected-mode", "no");
        options.put("port", spec.tls == null ? Integer.toString(port) : "0");
        if (spec.tls != null) {
            options.put("tls-port", Integer.toString(port));
            options.put("tls-cert-file", TLS + "/tls.crt");
            options.put("tls-key-file", TLS + "/tls.key");
            options.put("tls-ca-cert-file", TLS + "/ca.crt");
            options.put("tls-auth-clients", spec.tls.mutual ? "yes" : "no");
            options.put("tls-replication", "yes");
            options.put("tls-cluster", "yes");
        }
        return options;
    }
}
