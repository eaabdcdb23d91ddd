package io.slotwright.operator.plugin;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.Console;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kubectl slotwright status}. */
@Command(
        name = "status",
        description = "Shows shards, roles, zones, slots, memory, lag, failures and the current operation.")
final class StatusCommand extends ClusterCommand {
    private static final Duration WATCH_PAUSE = Duration.ofSeconds(2);
    private static final String CLEAR_SCREEN = "\033[H\033[2J";

    @Option(
            names = {"-w", "--watch"},
            description = "Keep showing it as it changes.")
    boolean watch;

    @Option(
            names = {"-o", "--output"},
            paramLabel = "FORMAT",
            description = "text or json (default: ${DEFAULT-VALUE}).")
    String format = "text";

    private final Map<String, String> zones = new HashMap<>();

    @Override
    int run(Remote cluster) throws InterruptedException {
        if (!Set.of("text", "json").contains(format)) {
            throw new PluginException("--output is text or json, not " + format);
        }
        String page = page(cluster);
        show(page);
        while (watch && !System.out.checkError()) {
            Thread.sleep(WATCH_PAUSE);
            try {
                cluster.refresh();
                String next = page(cluster);
                if (!next.equals(page)) {
                    page = next;
                    show(page);
                }
            } catch (PluginException e) {
                // The API server's bad minute is when somebody most wants to keep watching.
                page = "";
                System.err.println("error: " + Terminal.safe(String.valueOf(e.getMessage())));
            }
        }
        return 0;
    }

    private void show(String page) {
        boolean redraw = watch
                && format.equals("text")
                && Optional.ofNullable(System.console())
                        .filter(Console::isTerminal)
                        .isPresent();
        System.out.println(redraw ? CLEAR_SCREEN + page : page);
    }

    private String page(Remote cluster) {
        List<Remote.Pod> pods = cluster.pods();
        learnZones(cluster.kubectl, pods);
        Overview overview = Overview.of(cluster, Remote.forEach(pods, pod -> Sighting.of(cluster, pod)), zones);
        if (format.equals("text")) {
            return watch ? StatusPage.of(overview) : StatusPage.of(overview).stripTrailing();
        }
        JsonNode json = Kubectl.JSON.valueToTree(overview);
        return watch ? json.toString() : json.toPrettyString();
    }

    private void learnZones(Kubectl kubectl, List<Remote.Pod> pods) {
        List<String> hosts = pods.stream()
                .map(Remote.Pod::host)
                .filter(host -> !host.isEmpty() && !zones.containsKey(host))
                .distinct()
                .toList();
        if (hosts.isEmpty()) {
            return;
        }
        hosts.forEach(host -> zones.put(host, ""));
        try {
            JsonNode found =
                    kubectl.get(hosts.stream().map(host -> "node/" + host).toArray(String[]::new));
            (found.has("items") ? found.path("items").valueStream() : Stream.of(found))
                    .forEach(node -> zones.put(
                            node.at("/metadata/name").asText(),
                            node.at("/metadata/labels")
                                    .path("topology.kubernetes.io/zone")
                                    .asText()));
        } catch (PluginException forbidden) {
            // Many users may not read Nodes, and the rest is still worth seeing.
        }
    }
}
