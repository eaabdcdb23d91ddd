package io.slotwright.node.bus;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.cluster.ClusterSettings;
import io.slotwright.node.cluster.NodeAddress;
import io.slotwright.node.cluster.NodeNames;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.ConfigException;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.tls.Tls;
import java.util.stream.Stream;

/** The options of cluster mode. They are declared without it too, as Redis accepts them either way. */
final class BusOptions {
    /** What redirects and topology replies call a node. */
    enum EndpointType {
        IP,
        HOSTNAME,
        UNKNOWN_ENDPOINT
    }

    private static final int MAX_PORT = 65_535;
    private static final long DEFAULT_SEND_LIMIT_BYTES = 256L << 20;

    final Setting<String> file;
    final Setting<Long> nodeTimeoutMs;
    final Setting<Boolean> readsWhenDown;
    final Setting<Boolean> shardChannelsWhenDown;
    final Setting<EndpointType> endpointType;

    private final Engine engine;
    private final Tls tls;
    private final Setting<Long> busPort;
    private final Setting<Long> sendLimitBytes;
    private final Setting<Long> validityFactor;
    private final Setting<Long> migrationBarrier;
    private final Setting<Boolean> allowMigration;
    private final Setting<Boolean> fullCoverage;
    private final Setting<Boolean> noFailover;
    private final Setting<String> announcedIp;
    private final Setting<String> hostname;
    private final Setting<String> nodename;
    private final Setting<Long> announcedPort;
    private final Setting<Long> announcedTlsPort;
    private final Setting<Long> announcedBusPort;

    BusOptions(Engine engine, Tls tls) {
        this.tls = tls;
        this.engine = engine;
        Config config = engine.config();
        file = config.text("cluster-config-file", "nodes.conf").fixed();
        busPort = config.number("cluster-port", 0, 0, MAX_PORT).fixed();
        nodeTimeoutMs = config.number("cluster-node-timeout", 15_000, 1, Integer.MAX_VALUE);
        readsWhenDown = config.bool("cluster-allow-reads-when-down", false);
        shardChannelsWhenDown = config.bool("cluster-allow-pubsubshard-when-down", true);
        endpointType = config.choice("cluster-preferred-endpoint-type", EndpointType.IP);
        sendLimitBytes = config.memory("cluster-link-sendbuf-limit", 0, 0, Long.MAX_VALUE);
        validityFactor = config.number("cluster-replica-validity-factor", 10, 0, Integer.MAX_VALUE);
        migrationBarrier = config.number("cluster-migration-barrier", 1, 0, Integer.MAX_VALUE);
        allowMigration = config.bool("cluster-allow-replica-migration", true);
        fullCoverage = config.bool("cluster-require-full-coverage", true);
        noFailover = config.bool("cluster-replica-no-failover", false);
        announcedIp =
                name(config, "cluster-announce-ip", "[\\w.:%-]{0,45}", "must be an address of at most 45 characters");
        hostname = name(
                config,
                "cluster-announce-hostname",
                "[A-Za-z0-9.-]{0,255}",
                "Hostnames may only contain alphanumeric characters, hyphens or dots, and at most 255 of them");
        nodename = name(
                config,
                "cluster-announce-human-nodename",
                "[\\w.:/+-]{0,255}",
                "Announced human node name contained invalid character");
        announcedPort = config.number("cluster-announce-port", 0, 0, MAX_PORT);
        announcedTlsPort = config.number("cluster-announce-tls-port", 0, 0, MAX_PORT);
        announcedBusPort = config.number("cluster-announce-bus-port", 0, 0, MAX_PORT);
    }

    private static Setting<String> name(Config config, String option, String pattern, String complaint) {
        return config.declare(
                option,
                "",
                Format.of(
                        text -> {
                            if (!text.matches(pattern)) {
                                throw CommandException.error(complaint);
                            }
                            return text;
                        },
                        text -> text));
    }

    /** Runs the action whenever CONFIG SET changes what {@link #settings} returns. */
    void onChange(Runnable action) {
        Stream.<Setting<?>>of(
                        nodeTimeoutMs,
                        validityFactor,
                        migrationBarrier,
                        allowMigration,
                        fullCoverage,
                        noFailover,
                        announcedIp,
                        hostname,
                        nodename,
                        announcedPort,
                        announcedTlsPort,
                        announcedBusPort)
                .forEach(setting -> setting.onChange(value -> action.run()));
    }

    ClusterSettings settings() {
        int plain = announced(announcedPort, engine.options().port().get().intValue());
        int secure = announced(announcedTlsPort, tls.port());
        NodeAddress address = new NodeAddress(
                announcedIp.get(),
                usesTls() ? secure : plain,
                usesTls() ? plain : secure,
                announced(announcedBusPort, busPort()));
        long pingPeriodMs = replicationMillis("repl-ping-replica-period");
        long maxLinkDownMs = validityFactor.get() == 0 ? 0 : pingPeriodMs + nodeTimeoutMs.get() * validityFactor.get();
        return new ClusterSettings(
                address,
                new NodeNames(hostname.get(), nodename.get()),
                nodeTimeoutMs.get(),
                maxLinkDownMs,
                migrationBarrier.get().intValue(),
                allowMigration.get(),
                fullCoverage.get(),
                noFailover.get());
    }

    private static int announced(Setting<Long> port, int actual) {
        return port.get() == 0 ? actual : port.get().intValue();
    }

    int busPort() {
        int clientPort = usesTls() ? tls.port() : engine.options().port().get().intValue();
        if (clientPort == 0) {
            throw new ConfigException(
                    usesTls()
                            ? "tls-cluster needs tls-port"
                            : "cluster mode needs port, or tls-port with tls-cluster yes");
        }
        int port = announced(busPort, clientPort + NodeAddress.BUS_PORT_OFFSET);
        if (port > MAX_PORT) {
            throw new ConfigException(
                    "the cluster bus would be on port " + port + ": use a port up to 55535, or set cluster-port");
        }
        return port;
    }

    boolean usesTls() {
        return tls.forCluster();
    }

    /** How long a primary that is asked to stop waits for a follower to take over. */
    long handoverMs() {
        return replicationMillis("shutdown-timeout");
    }

    /** An option in seconds that replication declares. */
    private long replicationMillis(String option) {
        return 1000
                * Long.parseLong(requireNonNull(engine.config().find(option)).text());
    }

    long sendLimitBytes() {
        return sendLimitBytes.get() == 0 ? DEFAULT_SEND_LIMIT_BYTES : sendLimitBytes.get();
    }

    /** The node's port of the kind that this client is connected to. */
    int portFor(Client client, NodeAddress address) {
        boolean otherKind = client.hasConnection() && client.connection().isTls() != usesTls();
        return otherKind && address.otherPort() != 0 ? address.otherPort() : address.port();
    }

    /** Empty tells a client to keep the host that it is connected to. */
    String endpoint(String ip, String announcedHostname) {
        return switch (endpointType.get()) {
            case IP -> ip;
            case HOSTNAME -> announcedHostname.isEmpty() ? "?" : announcedHostname;
            case UNKNOWN_ENDPOINT -> "";
        };
    }
}
