package io.slotwright.operator.api;

import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** A Redis-compatible cache: a sharded cluster, a primary watched by Sentinel, or a plain primary. */
@Group("slotwright.io")
@Version("v1")
@ShortNames("rdc")
@AdditionalPrinterColumn(name = "Shards", jsonPath = ".status.replicas", type = AdditionalPrinterColumn.Type.INTEGER)
@AdditionalPrinterColumn(name = "Ready", jsonPath = ".status.readyNodes")
@AdditionalPrinterColumn(name = "State", jsonPath = ".status.state")
@AdditionalPrinterColumn(name = "Resharding", jsonPath = ".status.resharding.progress")
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
@ValidationRule(
        value = "self.metadata.name.matches('" + RedisCluster.NAME_PATTERN + "')",
        message = RedisCluster.NAME_RULE)
@ValidationRule(value = "has(self.spec)", message = "spec is required")
public class RedisCluster extends CustomResource<ClusterSpec, ClusterStatus> implements Namespaced {
    /** A StatefulSet's name may have 52 characters, and ours add up to 10 to this one. */
    public static final String NAME_PATTERN = "^[a-z]([-a-z0-9]{0,38}[a-z0-9])?$";

    public static final String NAME_RULE =
            "metadata.name must have at most 40 lower-case letters, digits or '-', and start with a letter";

    private static final long serialVersionUID = 1;
}
