package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.PersistentVolumeClaimBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.apps.StatefulSetBuilder;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudgetBuilder;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.observe.MemberId;
import java.util.List;

/** A shard's StatefulSet and disruption budget. Kubernetes brings pods back; only the operator takes them away. */
record Workloads(Names names, ClusterSpec spec, PodTemplates templates) {
    StatefulSet create(int shard, int size) {
        boolean claims = spec.persistence.usesVolume() && shard != MemberId.SENTINELS;
        return statefulSet(shard, size, claims ? List.of(claim(shard)) : List.of());
    }

    /** Keeps the size, which is the planner's to change, and the claim templates, which cannot change. */
    StatefulSet update(StatefulSet existing) {
        return statefulSet(
                Names.shardOf(existing),
                existing.getSpec().getReplicas(),
                existing.getSpec().getVolumeClaimTemplates());
    }

    private StatefulSet statefulSet(int shard, int size, List<PersistentVolumeClaim> claims) {
        return new StatefulSetBuilder()
                .withMetadata(names.owned(names.group(shard), names.selector(shard)))
                .withNewSpec()
                .withReplicas(size)
                .withServiceName(names.headlessService())
                .withPodManagementPolicy("Parallel")
                .withRevisionHistoryLimit(1)
                .withNewUpdateStrategy()
                .withType("OnDelete")
                .endUpdateStrategy()
                .withNewSelector()
                .withMatchLabels(names.selector(shard))
                .endSelector()
                .withTemplate(templates.of(shard))
                .withVolumeClaimTemplates(claims)
                // Scaling to zero is also how a cluster hibernates, so the operator deletes spent claims itself.
                .withNewPersistentVolumeClaimRetentionPolicy(spec.persistence.whenDeleted.name(), "Retain")
                .endSpec()
                .build();
    }

    private PersistentVolumeClaim claim(int shard) {
        return new PersistentVolumeClaimBuilder()
                .withNewMetadata()
                .withName(PodTemplates.DATA_VOLUME)
                .withLabels(names.labels(names.selector(shard)))
                .endMetadata()
                .withNewSpec()
                .withAccessModes("ReadWriteOnce")
                .withStorageClassName(spec.persistence.storageClassName)
                .withNewResources()
                .addToRequests("storage", new Quantity(spec.persistence.size))
                .endResources()
                .endSpec()
                .build();
    }

    /** A shard's only copy is never evicted. The operator moves it when it sees the host cordoned. */
    PodDisruptionBudget budget(int shard) {
        boolean onlyCopy = shard != MemberId.SENTINELS && spec.followersPerShard == 0 && !spec.persistence.usesVolume();
        return new PodDisruptionBudgetBuilder()
                .withMetadata(names.owned(names.group(shard), names.selector(shard)))
                .withNewSpec()
                .withMaxUnavailable(new IntOrString(onlyCopy ? 0 : 1))
                .withNewSelector()
                .withMatchLabels(names.selector(shard))
                .endSelector()
                .endSpec()
                .build();
    }
}
