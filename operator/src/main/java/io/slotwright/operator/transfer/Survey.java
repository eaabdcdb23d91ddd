package io.slotwright.operator.transfer;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.link.Reply;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import redis.clients.jedis.exceptions.JedisException;

/** Finds all servers of one cluster or replication group from any of them, and remembers them for when that one is gone. */
public final class Survey {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);
    private static final int AT_ONCE = 32;
    private static final int MAX_SERVERS = 5000;

    private final List<Address> seeds;
    private final Connector connector;
    private List<Address> remembered = List.of();
    private String history = "";

    /** A seed's name stands for every address that it resolves to, as that of a headless Service does. */
    public Survey(List<Address> seeds, Connector connector) {
        this.seeds = seeds;
        this.connector = connector;
    }

    Connector connector() {
        return connector;
    }

    /** Throws unless every slot has exactly one primary. */
    synchronized Layout layout() {
        Map<String, String> errors = new ConcurrentSkipListMap<>();
        List<Server> servers = explore(errors);
        try {
            if (servers.isEmpty()) {
                throw new TransferException("no server answers");
            }
            Layout layout = Layout.of(primaries(servers), servers);
            history = layout.shards().getFirst().primary().history();
            remembered = layout.shards().stream()
                    .flatMap(shard -> Stream.concat(Stream.of(shard.primary()), shard.followers().stream()))
                    .map(Server::address)
                    .toList();
            return layout;
        } catch (TransferException e) {
            throw errors.entrySet().stream()
                    .findFirst()
                    .map(error -> new TransferException(
                            e.getMessage() + " (" + error.getKey() + ": " + error.getValue() + ")"))
                    .orElse(e);
        }
    }

    /**
     * Outside a cluster nothing says which of two primaries counts. The one that we followed does while it lasts, since
     * the other may be a replica that somebody detached; after it, the one that was promoted in its place.
     */
    private List<Server> primaries(List<Server> servers) {
        List<Server> all = servers.stream().filter(Server::primary).toList();
        if (all.size() > 1 && !all.getFirst().clustered()) {
            for (String field : List.of("master_replid", "master_replid2")) {
                List<Server> heirs = all.stream()
                        .filter(each -> each.field(field).equals(history))
                        .toList();
                if (!heirs.isEmpty()) {
                    return heirs;
                }
            }
        }
        return all;
    }

    private List<Server> explore(Map<String, String> errors) {
        Map<String, Server> byRunId = new LinkedHashMap<>();
        Set<Address> asked = new HashSet<>();
        Stream<Address> next =
                Stream.concat(seeds.stream().flatMap(seed -> resolve(seed, errors)), remembered.stream());
        while (asked.size() < MAX_SERVERS) {
            List<Address> batch = next.limit(MAX_SERVERS).filter(asked::add).toList();
            if (batch.isEmpty()) {
                break;
            }
            Tasks.map(batch, AT_ONCE, address -> ask(address, errors)).stream()
                    .flatMap(Optional::stream)
                    .forEach(server -> byRunId.putIfAbsent(server.field("run_id"), server));
            Set<String> ids = byRunId.values().stream()
                    .map(server -> server.view().myself().id())
                    .collect(Collectors.toSet());
            next = byRunId.values().stream()
                    .flatMap(server -> server.neighbours(ids))
                    .distinct();
        }
        return List.copyOf(byRunId.values());
    }

    private static Stream<Address> resolve(Address seed, Map<String, String> errors) {
        try {
            return Stream.of(InetAddress.getAllByName(seed.host()))
                    .map(ip -> new Address(ip.getHostAddress(), seed.port()));
        } catch (UnknownHostException e) {
            errors.put(seed.toString(), "the name is unknown");
            return Stream.empty();
        }
    }

    private Optional<Server> ask(Address address, Map<String, String> errors) {
        try {
            return Optional.of(read(address));
        } catch (TransferException e) {
            errors.put(address.toString(), String.valueOf(e.getMessage()));
            return Optional.empty();
        }
    }

    Server read(Address address) {
        try (NodeLink link = connector.open(address, TIMEOUT)) {
            return Server.read(link);
        } catch (JedisException | IllegalArgumentException e) {
            throw (TransferException) new TransferException(TransferException.describe(e)).initCause(e);
        }
    }

    /** Runs one command. Its reply may take as long as the timeout. */
    Reply call(Address address, Duration timeout, Object... words) {
        try (NodeLink link = connector.open(address, timeout)) {
            return link.call(words);
        } catch (JedisException e) {
            throw new TransferException(address.toString(), e);
        }
    }

    /** Waits until the follower has all that the primary had when it was read, and throws if it does not in time. */
    Server awaitCopy(Server follower, Server primary, Duration patience) {
        return Tasks.patiently(patience, () -> {
            Server now = read(follower.address());
            if (!now.hasCaughtUpWith(primary)) {
                throw new TransferException(follower.address() + " has not caught up with its primary");
            }
            return now;
        });
    }
}
