package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.PersistentVolumeClaim;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.slotwright.operator.api.Persistence;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.plan.Plan.Finding;
import java.util.ArrayList;
import java.util.List;

/** The members' volume claims, which their StatefulSets create but can neither grow nor rightly delete. */
record Claims(Children children, Persistence persistence) {
    /** Returns the refusals, which hold nothing else up. */
    List<Finding> grow() {
        List<Finding> refusals = new ArrayList<>();
        Quantity wanted = new Quantity(persistence.size);
        String patch = "{\"spec\":{\"resources\":{\"requests\":{\"storage\":\"" + wanted + "\"}}}}";
        for (PersistentVolumeClaim claim : children.cached(PersistentVolumeClaim.class)) {
            Quantity asked = claim.getSpec().getResources().getRequests().getOrDefault("storage", wanted);
            if (Names.inShard(claim) && "Bound".equals(claim.getStatus().getPhase()) && asked.compareTo(wanted) < 0) {
                try {
                    children.client.resource(claim).patch(PatchContext.of(PatchType.JSON_MERGE), patch);
                } catch (KubernetesClientException e) {
                    refusals.add(new Finding(Reason.VolumeNotGrown, Events.describe(e)));
                }
            }
        }
        return refusals;
    }

    /** Deletes the claims of a shard's members from this number up, if the spec says so. Each waits for its pod. */
    void release(int shard, int fromIndex) {
        if (persistence.whenScaled == Persistence.Retention.Retain || !persistence.usesVolume()) {
            return;
        }
        for (PersistentVolumeClaim claim : children.ofShards(PersistentVolumeClaim.class)) {
            MemberId owner = Names.memberOf(claim);
            if (owner.shard() == shard && owner.index() >= fromIndex) {
                children.client.resource(claim).delete();
            }
        }
    }
}
