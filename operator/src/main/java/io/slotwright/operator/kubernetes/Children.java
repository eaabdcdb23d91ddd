package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.slotwright.operator.settings.Digests;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/** Reads and writes the objects that belong to one cluster. It writes only what differs, and nothing of anyone else's. */
final class Children {
    /** The informers' copies of a cluster's objects. */
    interface Cache {
        <T extends HasMetadata> Collection<T> get(Class<T> type);
    }

    final KubernetesClient client;
    final Names names;
    private final Cache cache;
    private boolean exact;

    Children(KubernetesClient client, Names names, Cache cache) {
        this.client = client;
        this.names = names;
        this.cache = cache;
    }

    /** Tells whether lists came from the cache until now. */
    boolean bypassCache() {
        boolean wasCached = !exact;
        exact = true;
        return wasCached;
    }

    <T extends HasMetadata> List<T> cached(Class<T> type) {
        return List.copyOf(cache.get(type));
    }

    /** The objects that carry a shard's label; from the API server once the cache is bypassed. */
    <T extends HasMetadata> List<T> ofShards(Class<T> type) {
        List<T> all = exact
                ? client.resources(type)
                        .inNamespace(names.namespace())
                        .withLabels(names.selector(Names.MANAGED_BY, Names.OPERATOR))
                        .list()
                        .getItems()
                : cached(type);
        return all.stream().filter(Names::inShard).toList();
    }

    /** Asks the API server about an object that the cache lacks, which may be new or not ours. */
    <T extends HasMetadata> Optional<T> find(Class<T> type, String name) {
        return cache.get(type).stream()
                .filter(each -> each.getMetadata().getName().equals(name))
                .findFirst()
                .or(() -> Optional.ofNullable(client.resources(type)
                        .inNamespace(names.namespace())
                        .withName(name)
                        .get()));
    }

    /** Makes these the only objects of their type. */
    <T extends HasMetadata> void keepOnly(Class<T> type, List<T> wanted) {
        wanted.forEach(each -> put(each, find(type, each.getMetadata().getName())));
        List<String> kept =
                wanted.stream().map(each -> each.getMetadata().getName()).toList();
        cache.get(type).stream()
                .filter(each -> each.hasOwnerReferenceFor(names.uid()) && !each.isMarkedForDeletion())
                .filter(each -> !kept.contains(each.getMetadata().getName()))
                .forEach(each -> client.resource(each).delete());
    }

    /**
     * Creates or updates an object, and returns it as it now is. Fails with a conflict if it has changed since it was
     * read, so nothing that was derived from an old copy is written.
     */
    <T extends HasMetadata> T put(T wanted, Optional<T> existing) {
        ObjectMeta meta = wanted.getMetadata();
        String revision = Digests.revision(client.getKubernetesSerialization().asJson(wanted));
        meta.setAnnotations(new TreeMap<>(meta.getAnnotations()));
        meta.getAnnotations().put(Names.REVISION, revision);
        if (existing.isPresent()) {
            ObjectMeta actual = existing.get().getMetadata();
            requireOurs(existing.get());
            if (revision.equals(actual.getAnnotations().get(Names.REVISION))) {
                return existing.get();
            }
            meta.setResourceVersion(actual.getResourceVersion());
        }
        return client.resource(wanted)
                .fieldManager(Names.OPERATOR)
                .forceConflicts()
                .serverSideApply();
    }

    /** An orphan with our label is taken back, and so is a connection Secret that the user replaced. */
    private void requireOurs(HasMetadata object) {
        ObjectMeta meta = object.getMetadata();
        boolean adoptable = meta.getOwnerReferences().isEmpty()
                && (names.cluster().equals(meta.getLabels().get(Names.CLUSTER))
                        || meta.getName().equals(names.connectionSecret()));
        if (!adoptable && !object.hasOwnerReferenceFor(names.uid())) {
            throw new IllegalStateException(
                    object.getKind() + " " + meta.getName() + " exists and does not belong to this RedisCluster");
        }
    }
}
