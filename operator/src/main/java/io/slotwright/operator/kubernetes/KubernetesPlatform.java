package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicy;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.slotwright.operator.act.Platform;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.observe.Inventory;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.plan.Step;
import io.slotwright.operator.settings.Settings;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** One cluster's members as pods, for one round. */
final class KubernetesPlatform implements Platform {
    private final RedisCluster cluster;
    private final Children children;
    private final KubernetesClient client;
    private final Names names;
    private final Connector connector;
    private final NodeFiles files;
    private final Workloads workloads;
    private final Networking networking;
    private final Census census;
    private List<StatefulSet> sets;

    KubernetesPlatform(
            RedisCluster cluster, Settings settings, Children children, Connector connector, Site site, Hosts hosts) {
        ClusterSpec spec = cluster.getSpec();
        this.cluster = cluster;
        this.children = children;
        this.client = children.client;
        this.names = children.names;
        this.connector = connector;
        files = new NodeFiles(names, spec, settings);
        workloads = new Workloads(names, spec, new PodTemplates(names, spec, files, site));
        networking = new Networking(names, spec, site);
        census = new Census(children, networking, hosts, spec.persistence.usesVolume());
        sets = children.ofShards(StatefulSet.class);
    }

    /** Brings everything around the members up to the spec. No running pod is touched by it. */
    void prepare() {
        children.put(files.configMap(), children.find(ConfigMap.class, names.configMap()));
        List<MemberId> members =
                sets.stream().flatMap(set -> Census.membersOf(set).stream()).toList();
        children.keepOnly(Service.class, networking.services(members));
        children.keepOnly(NetworkPolicy.class, networking.policies());
        children.keepOnly(
                PodDisruptionBudget.class,
                sets.stream().map(set -> workloads.budget(Names.shardOf(set))).toList());
        sets = sets.stream()
                .map(set -> children.put(workloads.update(set), Optional.of(set)))
                .toList();
    }

    @Override
    public Inventory inventory() {
        return census.take(sets);
    }

    @Override
    public boolean bypassCache() {
        boolean wasCached = children.bypassCache();
        if (wasCached) {
            sets = children.ofShards(StatefulSet.class);
        }
        return wasCached;
    }

    @Override
    public Connector connector() {
        return connector;
    }

    @Override
    public void take(Step.OnPlatform step) {
        try {
            switch (step) {
                case Step.Resize resize -> resize(resize.shard(), resize.size());
                case Step.Retire retire ->
                    set(retire.shard())
                            .ifPresent(set -> patch(
                                    set, Map.of("metadata", Map.of("annotations", Map.of(Names.RETIRED_AT, now())))));
                case Step.Remove remove -> {
                    claims().release(remove.shard(), 0);
                    set(remove.shard()).ifPresent(set -> client.resource(set).delete());
                }
                case Step.Restart restart -> pod(restart.member()).ifPresent(pod -> delete(pod, restart.force()));
                case Step.Label label -> {
                    Map<String, String> role = Map.of(Names.ROLE, label.primary() ? Names.PRIMARY : Names.FOLLOWER);
                    pod(label.member()).ifPresent(pod -> patch(pod, Map.of("metadata", Map.of("labels", role))));
                }
            }
        } catch (RuntimeException e) {
            throw new IllegalStateException(Events.describe(e), e);
        }
    }

    private void resize(int shard, int size) {
        Optional<StatefulSet> existing = set(shard);
        if (existing.isEmpty()) {
            children.put(workloads.create(shard, size), children.find(StatefulSet.class, names.group(shard)));
            return;
        }
        patch(existing.get(), Map.of("spec", Map.of("replicas", size)));
        if (size > 0 && size < existing.get().getSpec().getReplicas()) {
            claims().release(shard, size);
        }
    }

    private void delete(Pod pod, boolean force) {
        if (force) {
            client.resource(pod).withGracePeriod(0).delete();
        } else {
            client.resource(pod).delete();
        }
    }

    Claims claims() {
        return new Claims(children, cluster.getSpec().persistence);
    }

    private Optional<StatefulSet> set(int shard) {
        return sets.stream().filter(set -> Names.shardOf(set) == shard).findFirst();
    }

    /** The very pod that was observed, not a successor of the same name. */
    private Optional<Pod> pod(Member member) {
        return Optional.ofNullable(client.pods()
                        .inNamespace(names.namespace())
                        .withName(member.name())
                        .get())
                .filter(pod -> pod.getMetadata().getUid().equals(member.incarnation()));
    }

    private void patch(HasMetadata object, Map<String, ?> changes) {
        client.resource(object)
                .patch(
                        PatchContext.of(PatchType.JSON_MERGE),
                        client.getKubernetesSerialization().asJson(changes));
    }

    private static String now() {
        return Instant.now().toString();
    }

    @Override
    public void report(ClusterStatus status) {
        writeStatus(client, cluster, status);
    }

    /** Needs no resource version, so an edit of the spec in mid-round does not lose the report. */
    static void writeStatus(KubernetesClient client, RedisCluster cluster, ClusterStatus status) {
        Names names = Names.of(cluster);
        status.selector = Names.CLUSTER + "=" + names.cluster() + "," + Names.ROLE + "=" + Names.PRIMARY;
        List<Map<String, Object>> patch = List.of(
                Map.of("op", "test", "path", "/metadata/uid", "value", names.uid()),
                Map.of("op", "add", "path", "/status", "value", status));
        client.resource(cluster)
                .subresource("status")
                .patch(
                        PatchContext.of(PatchType.JSON),
                        client.getKubernetesSerialization().asJson(patch));
    }

    @Override
    public void announce(String reason, String message, boolean warning) {
        new Events(client, cluster).announce(reason, message, warning);
    }
}
