package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.client.KubernetesClient;
import io.javaoperatorsdk.operator.Operator;
import io.javaoperatorsdk.operator.RuntimeInfo;
import io.javaoperatorsdk.operator.api.config.LeaderElectionConfigurationBuilder;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.micrometer.core.instrument.MeterRegistry;
import io.quarkus.arc.Unremovable;
import io.quarkus.runtime.ShutdownEvent;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executors;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.Readiness;
import org.jspecify.annotations.Nullable;

/** Starts and stops the reconcilers with the application. */
@Singleton
@Unremovable
public class OperatorService {
    private final KubernetesClient client;
    private final MeterRegistry meters;
    private volatile @Nullable Operator operator;

    OperatorService(KubernetesClient client, MeterRegistry meters) {
        this.client = client;
        this.meters = meters;
    }

    public void start(Installation installation) {
        String namespace = Objects.requireNonNullElse(client.getNamespace(), "default");
        Operator starting = new Operator(config -> {
            // A thread for every round, so that a cluster whose nodes time out delays no other.
            config.withKubernetesClient(client)
                    .withCloseClientOnStop(false)
                    .withExecutorService(Executors.newVirtualThreadPerTaskExecutor());
            if (installation.leaderElection()) {
                config.withLeaderElectionConfiguration(
                        LeaderElectionConfigurationBuilder.aLeaderElectionConfiguration(Names.OPERATOR)
                                .withLeaseNamespace(namespace)
                                .build());
            }
        });
        Site site = new Site(installation, namespace, client.hasApiGroup("security.openshift.io", true));
        List<Reconciler<?>> reconcilers = List.of(
                new ClusterReconciler(client, site, new ClusterMetrics(meters)),
                new BackupReconciler(client, site),
                new ScheduleReconciler(client, meters));
        for (Reconciler<?> reconciler : reconcilers) {
            starting.register(reconciler, config -> {
                if (!installation.namespaces().isEmpty()) {
                    config.settingNamespaces(installation.namespaces());
                }
            });
        }
        starting.start();
        operator = starting;
    }

    void stop(@Observes ShutdownEvent event) {
        Operator running = operator;
        if (running != null) {
            running.stop();
        }
    }

    /** A standby is ready too: it has its caches, and only waits for the lease. */
    @Produces
    @Readiness
    @Singleton
    HealthCheck watching() {
        return () -> {
            Operator running = operator;
            RuntimeInfo info = running == null ? null : running.getRuntimeInfo();
            return HealthCheckResponse.named("watching")
                    .status(info != null && info.allEventSourcesAreHealthy())
                    .build();
        };
    }
}
