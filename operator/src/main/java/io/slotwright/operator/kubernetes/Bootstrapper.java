package io.slotwright.operator.kubernetes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.slotwright.operator.api.BackupStatus;
import io.slotwright.operator.api.Bootstrap;
import io.slotwright.operator.api.BootstrapStatus;
import io.slotwright.operator.api.BootstrapStatus.Phase;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.api.RedisBackup;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.observe.Inventory;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.plan.Plan.Finding;
import io.slotwright.operator.settings.Digests;
import io.slotwright.operator.settings.Settings;
import io.slotwright.operator.transfer.Outcome;
import io.slotwright.operator.transfer.Reports;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sees a cluster through {@code spec.bootstrap}. The nodes are closed to writes by their option ingest, a Job fills them,
 * and only when the status has recorded its success does the option go off.
 */
final class Bootstrapper {
    private static final Duration RETRY_AFTER = Duration.ofSeconds(20);
    private static final ObjectMapper JSON = new ObjectMapper();

    private final KubernetesClient client;
    private final Site site;
    private final RedisCluster cluster;
    private final @Nullable Bootstrap spec;
    private final ClusterStatus status;

    /** It records its progress in the given status, and writes that at once. */
    Bootstrapper(KubernetesClient client, Site site, RedisCluster cluster, ClusterStatus status) {
        this.client = client;
        this.site = site;
        this.cluster = cluster;
        this.spec = cluster.getSpec().bootstrap;
        this.status = status;
    }

    private boolean ended() {
        return status.bootstrap == null
                ? spec == null
                : status.bootstrap.phase().ended();
    }

    /** Adds the option that opens or closes the nodes. */
    void configure(Settings settings) {
        if (spec != null || status.bootstrap != null) {
            boolean cutover = spec != null && spec.liveImport != null && spec.liveImport.cutover;
            settings.live().put("ingest", ended() ? "no" : cutover ? "cutover" : "yes");
        }
    }

    /** Takes the next step, and says why the cluster is not Ready if the bootstrap is a reason. */
    List<Finding> advance(Supplier<Inventory> inventory, Connector connector) {
        if (ended()) {
            // The cluster turns Ready in a later round than this ends in, so an idle one costs no request.
            if (status.bootstrap != null && !status.holds(ClusterStatus.READY)) {
                job().delete();
            }
            return List.of();
        }
        BootstrapStatus next = cluster.getSpec().paused
                ? Objects.requireNonNullElse(
                        status.bootstrap, BootstrapStatus.of(Phase.Pending, "the cluster is paused"))
                : next(inventory.get(), connector);
        if (!next.equals(status.bootstrap)) {
            status.bootstrap = next;
            KubernetesPlatform.writeStatus(client, cluster, status);
            if (next.phase().ended()) {
                new Events(client, cluster)
                        .announce("Bootstrap" + next.phase(), next.message(), next.phase() != Phase.Completed);
            }
        }
        return List.of(new Finding(
                next.phase() == Phase.Retrying ? Reason.BootstrapFailed : Reason.Bootstrapping, next.message()));
    }

    private TransferJob job() {
        return new TransferJob(client, cluster, "bootstrap");
    }

    private BootstrapStatus next(Inventory inventory, Connector connector) {
        if (spec == null) {
            return BootstrapStatus.of(Phase.Abandoned, "spec.bootstrap was removed, so the data may be incomplete");
        }
        TransferJob job = job();
        Optional<Outcome> outcome = job.outcome();
        if (outcome.isPresent() && outcome.get().kind() != Outcome.Kind.FAILED) {
            boolean skipped = outcome.get().kind() == Outcome.Kind.SKIPPED;
            return BootstrapStatus.of(
                    skipped ? Phase.Skipped : Phase.Completed, outcome.get().message());
        }
        if (!hasItsShape()) {
            job.delete();
            return BootstrapStatus.of(Phase.Pending, "the bootstrap waits for the shards to have their slots");
        }
        if (!job.exists()) {
            return start(job, spec);
        }
        Instant now = Instant.now();
        if (!job.revision().equals(revision(spec))
                || job.failedAt()
                        .filter(at -> at.plus(RETRY_AFTER).isBefore(now))
                        .isPresent()) {
            job.delete();
        }
        if (outcome.isPresent()) {
            return BootstrapStatus.of(Phase.Retrying, outcome.get().message());
        }
        return report(inventory, connector)
                .or(() -> job.hindrance().map(why -> BootstrapStatus.of(Phase.Retrying, why)))
                .orElseGet(this::starting);
    }

    /** Slots that move would only make the Job start over. */
    private boolean hasItsShape() {
        return status.formed
                && status.resharding == null
                && !cluster.getSpec().hibernated
                && status.shards.stream().filter(shard -> shard.slots() > 0).count() <= cluster.getSpec().replicas
                && status.replicas == cluster.getSpec().replicas;
    }

    /** A fault stays in view until the next attempt has something to say. */
    private BootstrapStatus starting() {
        return status.bootstrap != null && status.bootstrap.phase() == Phase.Retrying
                ? status.bootstrap
                : BootstrapStatus.of(Phase.Loading, "the bootstrap's Job is starting");
    }

    private static Optional<BootstrapStatus> report(Inventory inventory, Connector connector) {
        return inventory.members().stream()
                .filter(member -> member.is(Member.Mark.LABELLED_PRIMARY) && member.is(Member.Mark.READY))
                .sorted(Comparator.comparingInt(member -> member.id().shard()))
                .flatMap(member -> Stream.ofNullable(member.address()))
                .map(address -> Reports.read(connector, address))
                .flatMap(Optional::stream)
                .findFirst();
    }

    private BootstrapStatus start(TransferJob job, Bootstrap wanted) {
        if (!status.holds(ClusterStatus.AVAILABLE)) {
            return BootstrapStatus.of(Phase.Pending, "the bootstrap waits for every slot to be served");
        }
        try {
            TransferPod pod = wanted.liveImport != null
                    ? importing(wanted.liveImport)
                    : restoring(requireNonNull(wanted.restore));
            job.create(pod.nodesOf(cluster).template(wanted.podTemplate), 0, revision(wanted), true);
            return starting();
        } catch (InvalidSpecException | KubernetesClientException e) {
            return BootstrapStatus.of(Phase.Retrying, "spec.bootstrap: " + Events.describe(e));
        }
    }

    /** A cut-over reaches the running Job through the nodes, and so must not replace it. */
    private static String revision(Bootstrap wanted) {
        JsonNode tree = JSON.valueToTree(wanted);
        if (tree.path("import") instanceof ObjectNode source) {
            source.remove("cutover");
        }
        return Digests.revision(tree.toString());
    }

    private TransferPod pod(String command) {
        return new TransferPod(site, new Secrets(client, cluster.getMetadata().getNamespace()), command);
    }

    private TransferPod importing(Bootstrap.Import source) {
        return pod("import")
                .option("source", source.address)
                .secret("source-login", "import.secretName", source.secretName, "password")
                .secret("source-tls", "import.tlsSecretName", source.tlsSecretName, "ca.crt");
    }

    private TransferPod restoring(Bootstrap.Restore restore) {
        TransferPod pod = pod("restore");
        if (restore.backupName == null) {
            Objects.requireNonNullElse(restore.files, List.<String>of()).forEach(file -> pod.option("file", file));
            return pod.storage(requireNonNull(restore.storage), true).option("path", restore.path);
        }
        RedisBackup backup = client.resources(RedisBackup.class)
                .inNamespace(cluster.getMetadata().getNamespace())
                .withName(restore.backupName)
                .get();
        if (backup == null || backup.phase() != BackupStatus.Phase.Completed) {
            throw new InvalidSpecException("restore.backupName: the RedisBackup " + restore.backupName
                    + (backup == null ? " does not exist" : " is " + backup.phase()));
        }
        return pod.storage(backup.getSpec().storage, true).option("path", backup.getStatus().path);
    }
}
