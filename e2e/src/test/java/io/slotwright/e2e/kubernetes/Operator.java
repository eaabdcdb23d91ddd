package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.e2e.harness.Programs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The one operator that all tests share, installed from the chart. */
final class Operator {
    static final Kubectl KUBECTL = new Kubectl("slotwright-system");
    static final String DEPLOYMENT = "deployment/slotwright-operator";

    private static boolean standard;

    private Operator() {}

    /** Installs it with the chart's defaults, or returns it to them after a test that changed or stopped it. */
    static void ensureInstalled() {
        if (!standard) {
            KUBECTL.create();
            upgrade();
            standard = true;
        }
    }

    /** Each setting is name=value, as for helm's --set. */
    static void upgrade(String... settings) {
        standard = false;
        List<Object> command = new ArrayList<>(List.of("helm", "upgrade", "--install", "slotwright"));
        command.addAll(List.of(Programs.ROOT.resolve("helm/slotwright"), "--namespace", KUBECTL.namespace()));
        command.addAll(List.of("--reset-values", "--force-conflicts"));
        Stream.of(settings).forEach(setting -> command.addAll(List.of("--set", setting)));
        Programs.output(command.toArray());
        KUBECTL.run("rollout", "status", DEPLOYMENT, "--timeout=6m");
    }

    static void stop() {
        standard = false;
        KUBECTL.run("scale", DEPLOYMENT, "--replicas=0");
        patiently().until(() -> pods().isEmpty());
    }

    static void start() {
        KUBECTL.run("scale", DEPLOYMENT, "--replicas=1");
        KUBECTL.run("rollout", "status", DEPLOYMENT, "--timeout=6m");
    }

    /** Takes its pod away without grace. The Deployment makes another. */
    static void kill() {
        KUBECTL.run("delete", "pods", "--all", "--force", "--grace-period=0");
    }

    static List<JsonNode> pods() {
        return KUBECTL.list("pods");
    }

    static String log() {
        return KUBECTL.attempt("logs", DEPLOYMENT).output();
    }
}
