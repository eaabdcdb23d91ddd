package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.e2e.harness.Ports;
import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The chart's monitoring against a real Prometheus, which finds and labels the pods as the PodMonitors say. */
@Tag("full")
class MonitoringTest {
    private static final Path CHART = Programs.ROOT.resolve("helm/slotwright");

    /** It is there only with TLS, and the node's own tests hold its name. */
    private static final String ONLY_WITH_TLS = "slotwright_tls_certificate_expiry_timestamp_seconds";

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Path programs = Path.of(Programs.output(Programs.ROOT.resolve("e2e/tools/prometheus"))
            .lines()
            .toList()
            .getLast());
    private final String url = "http://127.0.0.1:" + Ports.next();

    @TempDir
    Path folder;

    @Test
    void eachAlertFiresWhenItShouldAndNotBefore() {
        Programs.output(
                programs.resolve("promtool"),
                "test",
                "rules",
                Programs.ROOT.resolve("e2e/src/test/resources/alerts-test.yaml"));
    }

    @Test
    void everyQueryOfTheDashboardAndEveryMetricOfTheAlertsFindsData() throws IOException {
        Cache cache = sandbox.seeded("replicas: 1");
        sandbox.kubectl.apply("""
                apiVersion: slotwright.io/v1
                kind: RedisBackupSchedule
                metadata: {name: broken}
                spec: {schedule: never, backup: {cluster: cache, storage: {volume: {claimName: none}}}}
                """);
        cache.jedisWriter();
        assertThatThrownBy(() -> cache.ask(cache.primary(0), jedis -> jedis.llen("seed:0")))
                .hasMessageStartingWith("WRONGTYPE");
        List<JsonNode> objects = renderChart();
        startPrometheus(objects);

        JsonNode dashboard = Kubectl.JSON.readTree(ofKind(objects, "ConfigMap")
                .getFirst()
                .at("/data/slotwright.json")
                .asText());
        List<String> queries = dashboard.findValuesAsText("expr");
        assertThat(queries).hasSizeGreaterThan(20).allSatisfy(this::awaitData);
        for (JsonNode variable : dashboard.at("/templating/list")) {
            Matcher values = Pattern.compile("label_values\\((.*), (\\w+)\\)")
                    .matcher(variable.path("query").asText());
            if (values.matches()) {
                assertThat(awaitData(values.group(1))).contains(values.group(2) + "=");
            }
        }
        List<String> selectors = ofKind(objects, "PrometheusRule").getFirst().findValuesAsText("expr").stream()
                .flatMap(rule -> Pattern.compile("\\b(up|(redis|slotwright)_(?!cluster\\b)\\w+)\\b(\\{[^}]*})?")
                        .matcher(rule)
                        .results())
                .map(MatchResult::group)
                .filter(selector -> !selector.equals(ONLY_WITH_TLS))
                .distinct()
                .toList();
        assertThat(selectors).hasSizeGreaterThan(12).allSatisfy(this::awaitData);
        assertThat(awaitData("slotwright_backup_schedule_failing == 1")).contains("broken");
        System.out.println(
                queries.size() + " dashboard queries and " + selectors.size() + " selectors of alerts found data");
    }

    @Test
    void theExampleAutoscalerDrivesTheShardCount() throws IOException {
        Cache cache = sandbox.cache("cache")
                .apply("replicas: 1, followersPerShard: 0")
                .awaitReady();

        // With no metrics it can still hold its minimum, which takes the same way through the scale subresource.
        sandbox.kubectl.apply(Files.readString(Programs.ROOT.resolve("crds/examples/autoscaler.yaml")));

        patiently().until(() -> cache.status().path("replicas").asInt() == 3);
        cache.awaitHealed();
        assertThat(sandbox.kubectl.list(
                        "pods", "-l", cache.status().path("selector").asText()))
                .hasSize(3);
    }

    private List<JsonNode> renderChart() throws IOException {
        String yaml = Programs.output(
                "helm",
                "template",
                "slotwright",
                CHART,
                "--namespace",
                Operator.KUBECTL.namespace(),
                "--show-only",
                "templates/monitoring.yaml",
                "--set",
                "monitoring.podMonitor=true,monitoring.alerts=true,monitoring.dashboard=true");
        String json = Operator.KUBECTL
                .attemptWith(yaml, "patch", "--local", "--type=merge", "-p", "{}", "-o", "json")
                .output();
        return Kubectl.JSON.readerFor(JsonNode.class).<JsonNode>readValues(json).readAll();
    }

    private static List<JsonNode> ofKind(List<JsonNode> objects, String kind) {
        return objects.stream()
                .filter(object -> object.path("kind").asText().equals(kind))
                .toList();
    }

    private void startPrometheus(List<JsonNode> objects) throws IOException {
        Path config = folder.resolve("prometheus.json");
        Kubectl.JSON.writeValue(
                config.toFile(),
                Map.of(
                        "global", Map.of("scrape_interval", "5s"),
                        "scrape_configs",
                                ofKind(objects, "PodMonitor").stream()
                                        .map(MonitoringTest::scrapeConfig)
                                        .toList()));
        Process prometheus = new ProcessBuilder(
                        programs.resolve("prometheus").toString(),
                        "--config.file=" + config,
                        "--storage.tsdb.path=" + folder.resolve("data"),
                        "--web.listen-address=" + URI.create(url).getAuthority())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.INHERIT)
                .start();
        sandbox.atEnd(() -> prometheus.destroyForcibly().waitFor());
    }

    /** What the Prometheus Operator makes of a PodMonitor. The pods are listed once, by its selector. */
    private static Map<String, Object> scrapeConfig(JsonNode monitor) {
        JsonNode endpoint = monitor.at("/spec/podMetricsEndpoints/0");
        String selector = monitor.at("/spec/selector/matchLabels")
                .propertyStream()
                .map(label -> label.getKey() + "=" + label.getValue().asText())
                .collect(Collectors.joining(","));
        return Map.of(
                "job_name", monitor.at("/metadata/name").asText() + "-monitor",
                "static_configs",
                        Operator.KUBECTL.list("pods", "--all-namespaces", "-l", selector).stream()
                                .map(pod -> target(
                                        new Pod(pod), endpoint.path("port").asText()))
                                .toList(),
                "relabel_configs",
                        endpoint.path("relabelings")
                                .valueStream()
                                .map(rule -> Map.of(
                                        "source_labels",
                                        rule.path("sourceLabels"),
                                        "target_label",
                                        rule.path("targetLabel")))
                                .toList());
    }

    private static Map<String, Object> target(Pod pod, String portName) {
        String namespace = pod.json().at("/metadata/namespace").asText();
        Map<String, String> labels = new TreeMap<>(
                Map.of("__meta_kubernetes_namespace", namespace, "namespace", namespace, "pod", pod.name()));
        pod.json()
                .at("/metadata/labels")
                .forEachEntry((name, value) ->
                        labels.put("__meta_kubernetes_pod_label_" + name.replaceAll("\\W", "_"), value.asText()));
        return Map.of(
                "labels",
                labels,
                "targets",
                pod.json()
                        .at("/spec/containers/0/ports")
                        .valueStream()
                        .filter(port -> port.path("name").asText().equals(portName)
                                && !pod.ip().isEmpty())
                        .map(port -> pod.ip() + ":" + port.path("containerPort").asInt())
                        .toList());
    }

    private String awaitData(String query) {
        String filled = query.replace("$namespace", sandbox.kubectl.namespace())
                .replace("$cluster", "cache")
                .replace("$__rate_interval", "2m");
        return patiently()
                .atMost(Duration.ofMinutes(1))
                .alias(filled)
                .until(
                        () -> Programs.run(programs.resolve("promtool"), "query", "instant", url, filled)
                                .output(),
                        answer -> answer.matches("(?s).* => [-+.\\d].*"));
    }
}
