package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.observe.MemberId;
import java.util.Map;
import java.util.TreeMap;

/** The names, labels and ports of one cluster's objects. None names a role, and none depends on the resource's labels. */
public record Names(String namespace, String cluster, String uid) {
    public static final String OPERATOR = "slotwright-operator";
    public static final String CLUSTER = "slotwright.io/cluster";
    public static final String SHARD = "slotwright.io/shard";
    public static final String ROLE = "slotwright.io/role";
    public static final String COMPONENT = "app.kubernetes.io/component";
    public static final String MANAGED_BY = "app.kubernetes.io/managed-by";
    public static final String PRIMARY = "primary";
    public static final String FOLLOWER = "follower";
    public static final String NODE = "node";
    public static final String SENTINEL = "sentinel";

    /** An annotation: the hash of what the operator last asked of an object, or of the template that made a pod. */
    public static final String REVISION = "slotwright.io/revision";

    static final String RETIRED_AT = "slotwright.io/retired-at";

    public static final int CLIENT_PORT = 6379;
    public static final int BUS_PORT = 16379;
    public static final int SENTINEL_PORT = 26379;
    public static final int HEALTH_PORT = 9121;

    public static Names of(RedisCluster cluster) {
        ObjectMeta meta = cluster.getMetadata();
        return new Names(meta.getNamespace(), meta.getName(), meta.getUid());
    }

    public String connectionSecret() {
        return cluster + "-connection";
    }

    public String internalSecret() {
        return cluster + "-internal";
    }

    String configMap() {
        return cluster + "-config";
    }

    String headlessService() {
        return cluster + "-nodes";
    }

    String sentinelService() {
        return cluster + "-sentinel";
    }

    String group(int shard) {
        return MemberId.groupName(cluster, shard);
    }

    String externalService(MemberId id) {
        return id.name(cluster) + "-external";
    }

    /** A name that resolves from any namespace, whatever the cluster's DNS domain. */
    String host(String service) {
        return service + "." + namespace + ".svc";
    }

    String podHost(String pod) {
        return pod + "." + host(headlessService());
    }

    Map<String, String> selector(int shard) {
        return new TreeMap<>(
                Map.of(CLUSTER, cluster, SHARD, shard == MemberId.SENTINELS ? SENTINEL : Integer.toString(shard)));
    }

    Map<String, String> selector(String label, String value) {
        return new TreeMap<>(Map.of(CLUSTER, cluster, label, value));
    }

    /** The labels of everything that belongs to the cluster, and these besides. */
    public Map<String, String> labels(Map<String, String> more) {
        Map<String, String> labels = new TreeMap<>(more);
        labels.put(CLUSTER, cluster);
        labels.put(MANAGED_BY, OPERATOR);
        labels.put("app.kubernetes.io/name", "slotwright");
        return labels;
    }

    /** The metadata of an object that goes when the cluster does. */
    public ObjectMeta owned(String name, Map<String, String> labels) {
        return new ObjectMetaBuilder()
                .withNamespace(namespace)
                .withName(name)
                .withLabels(labels(labels))
                .addNewOwnerReference()
                .withApiVersion(HasMetadata.getApiVersion(RedisCluster.class))
                .withKind(HasMetadata.getKind(RedisCluster.class))
                .withName(cluster)
                .withUid(uid)
                .withController(true)
                .endOwnerReference()
                .build();
    }

    static boolean inShard(HasMetadata object) {
        return object.getMetadata().getLabels().getOrDefault(SHARD, "").matches(SENTINEL + "|\\d{1,4}");
    }

    static int shardOf(HasMetadata object) {
        String shard = object.getMetadata().getLabels().getOrDefault(SHARD, "");
        return shard.equals(SENTINEL) ? MemberId.SENTINELS : Integer.parseInt(shard);
    }

    /** The member that a pod is, or that a claim is for. Both are named after it. */
    static MemberId memberOf(HasMetadata object) {
        String name = object.getMetadata().getName();
        String index = name.substring(name.lastIndexOf('-') + 1);
        return new MemberId(shardOf(object), index.matches("\\d{1,4}") ? Integer.parseInt(index) : -1);
    }
}
