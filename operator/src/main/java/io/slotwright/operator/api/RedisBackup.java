package io.slotwright.operator.api;

import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;
import java.time.Instant;

/** A copy of a RedisCluster's data: one RDB file for each shard, and a manifest. */
@Group("slotwright.io")
@Version("v1")
@ShortNames("rdb")
@AdditionalPrinterColumn(name = "Cluster", jsonPath = ".spec.cluster")
@AdditionalPrinterColumn(name = "Phase", jsonPath = ".status.phase")
@AdditionalPrinterColumn(name = "Message", jsonPath = ".status.message")
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
@ValidationRule(value = "has(self.spec)", message = "spec is required")
@ValidationRule(
        value = "self.spec.cluster == oldSelf.spec.cluster && self.spec.storage == oldSelf.spec.storage",
        message = "spec.cluster and spec.storage are fixed at creation")
public class RedisBackup extends CustomResource<BackupSpec, BackupStatus> implements Namespaced {
    private static final long serialVersionUID = 1;

    public BackupStatus.Phase phase() {
        return getStatus() == null ? BackupStatus.Phase.Pending : getStatus().phase;
    }

    public Instant created() {
        return Instant.parse(getMetadata().getCreationTimestamp());
    }
}
