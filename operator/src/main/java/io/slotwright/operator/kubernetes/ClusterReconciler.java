package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.config.informer.InformerEventSourceConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.EventSourceContext;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.javaoperatorsdk.operator.processing.event.source.EventSource;
import io.javaoperatorsdk.operator.processing.event.source.informer.InformerEventSource;
import io.slotwright.operator.act.Round;
import io.slotwright.operator.act.Statuses;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.plan.Goal;
import io.slotwright.operator.plan.Plan.Finding;
import io.slotwright.operator.settings.Settings;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jboss.logging.Logger;

/**
 * Runs a round whenever a RedisCluster or one of its objects changes, and again after a pause. It never throws and
 * always reschedules, so no limit on retries can end its care for a cluster.
 */
@ControllerConfiguration(name = "rediscluster", triggerReconcilerOnAllEvents = true)
final class ClusterReconciler implements Reconciler<RedisCluster> {
    private static final Logger LOG = Logger.getLogger("slotwright");
    private static final Duration AFTER_CONFLICT = Duration.ofMillis(200);
    private static final Duration AFTER_FAILURE = Duration.ofSeconds(3);

    private final KubernetesClient client;
    private final Site site;
    private final ClusterMetrics metrics;
    private final Hosts hosts;

    ClusterReconciler(KubernetesClient client, Site site, ClusterMetrics metrics) {
        this.client = client;
        this.site = site;
        this.metrics = metrics;
        hosts = new Hosts(client);
    }

    @Override
    public List<EventSource<?, RedisCluster>> prepareEventSources(EventSourceContext<RedisCluster> context) {
        return Stream.of(
                        StatefulSet.class,
                        Pod.class,
                        Service.class,
                        ConfigMap.class,
                        Secret.class,
                        PersistentVolumeClaim.class,
                        PodDisruptionBudget.class,
                        NetworkPolicy.class)
                .<EventSource<?, RedisCluster>>map(type -> watch(type, context))
                .toList();
    }

    /** Only our own objects are cached, so memory does not grow with the Kubernetes around us. */
    private static <T extends HasMetadata> EventSource<T, RedisCluster> watch(
            Class<T> type, EventSourceContext<RedisCluster> context) {
        return new InformerEventSource<>(
                InformerEventSourceConfiguration.from(type, RedisCluster.class)
                        .withNamespacesInheritedFromController()
                        .withLabelSelector(Names.MANAGED_BY + "=" + Names.OPERATOR + "," + Names.CLUSTER)
                        .withSecondaryToPrimaryMapper(child -> Set.of(new ResourceID(
                                child.getMetadata().getLabels().get(Names.CLUSTER),
                                child.getMetadata().getNamespace())))
                        .build(),
                context);
    }

    @Override
    public UpdateControl<RedisCluster> reconcile(RedisCluster cached, Context<RedisCluster> context) {
        if (context.isPrimaryResourceDeleted() || cached.isMarkedForDeletion()) {
            metrics.remove(ResourceID.fromResource(cached));
            return UpdateControl.noUpdate();
        }
        Children children = new Children(client, Names.of(cached), context::getSecondaryResources);
        RedisCluster cluster = cached;
        Duration pause = AFTER_FAILURE;
        try {
            // An idle cluster is watched from the caches. A busy one must see its own last writes.
            ClusterStatus status = statusOf(cached);
            if (!status.holds(ClusterStatus.READY)
                    || status.observedGeneration != cached.getMetadata().getGeneration()) {
                children.bypassCache();
                cluster = Objects.requireNonNullElse(client.resource(cached).get(), cached);
            }
            pause = cluster.getMetadata().getUid().equals(children.names.uid())
                    ? round(cluster, children)
                    : AFTER_CONFLICT;
        } catch (RuntimeException e) {
            if (refusedWith(e, HttpURLConnection.HTTP_CONFLICT)) {
                pause = AFTER_CONFLICT;
            } else {
                reportFailure(cluster, e);
            }
        }
        return UpdateControl.<RedisCluster>noUpdate().rescheduleAfter(pause);
    }

    private Duration round(RedisCluster cluster, Children children) {
        long started = System.nanoTime();
        ClusterSpec spec = cluster.getSpec();
        List<Finding> troubles = new ArrayList<>();
        Settings settings = attempt(() -> Settings.of(spec), troubles).orElseGet(() -> Settings.defaults(spec));
        ClusterStatus status = client.getKubernetesSerialization().clone(statusOf(cluster));
        Bootstrapper bootstrapper = new Bootstrapper(client, site, cluster, status);
        bootstrapper.configure(settings);
        Credentials credentials = new Credentials(children, spec);
        KubernetesPlatform platform =
                new KubernetesPlatform(cluster, settings, children, credentials.connector(), site, hosts);
        Goal.Users users =
                spec.paused ? null : attempt(credentials::prepare, troubles).orElse(null);
        if (!spec.paused && troubles.isEmpty()) {
            attempt(
                            () -> {
                                platform.prepare();
                                return platform.claims().grow();
                            },
                            troubles)
                    .ifPresent(troubles::addAll);
        }
        attempt(() -> bootstrapper.advance(platform::inventory, platform.connector()), troubles)
                .ifPresent(troubles::addAll);
        Goal goal = new Goal(children.names.cluster(), spec, settings, users, troubles, status);
        Round.Outcome outcome = Round.run(goal, cluster.getMetadata().getGeneration(), platform);
        if (users != null) {
            credentials.confirm(users, outcome.seen());
        }
        metrics.record(
                ResourceID.fromResource(cluster), outcome.status(), Duration.ofNanos(System.nanoTime() - started));
        return outcome.pause();
    }

    /** What cannot be prepared becomes a trouble, and the round goes on to repair what it can. */
    private static <T> Optional<T> attempt(Supplier<T> preparation, List<Finding> troubles) {
        try {
            return Optional.of(preparation.get());
        } catch (RuntimeException e) {
            if (refusedWith(e, HttpURLConnection.HTTP_CONFLICT)) {
                throw e;
            }
            boolean invalid = e instanceof InvalidSpecException || refusedWith(e, 422);
            troubles.add(new Finding(invalid ? Reason.InvalidSpec : Reason.ReconcileFailed, Events.describe(e)));
            return Optional.empty();
        }
    }

    private void reportFailure(RedisCluster cluster, RuntimeException failure) {
        ClusterStatus before = statusOf(cluster);
        ClusterStatus after = Statuses.failed(
                before, Events.describe(failure), cluster.getMetadata().getGeneration(), Instant.now());
        metrics.record(ResourceID.fromResource(cluster), after, Duration.ZERO);
        if (Statuses.same(before, after)) {
            return;
        }
        LOG.warnf(failure, "%s: the round failed", ResourceID.fromResource(cluster));
        try {
            KubernetesPlatform.writeStatus(client, cluster, after);
        } catch (KubernetesClientException e) {
            LOG.warnf("%s: cannot write the status: %s", ResourceID.fromResource(cluster), Events.describe(e));
        }
    }

    private static boolean refusedWith(RuntimeException e, int code) {
        return e instanceof KubernetesClientException refusal && refusal.getCode() == code;
    }

    private static ClusterStatus statusOf(RedisCluster cluster) {
        return Objects.requireNonNullElseGet(cluster.getStatus(), ClusterStatus::new);
    }
}
