package io.slotwright.operator.api;

import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.Namespaced;
import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.model.annotation.Group;
import io.fabric8.kubernetes.model.annotation.ShortNames;
import io.fabric8.kubernetes.model.annotation.Version;

/** Creates RedisBackups at set times, and deletes old ones. Deleting it leaves its backups. */
@Group("slotwright.io")
@Version("v1")
@ShortNames("rdbs")
@AdditionalPrinterColumn(name = "Cluster", jsonPath = ".spec.backup.cluster")
@AdditionalPrinterColumn(name = "Schedule", jsonPath = ".spec.schedule")
@AdditionalPrinterColumn(name = "Last completed", jsonPath = ".status.lastCompleted")
@AdditionalPrinterColumn(name = "Next", jsonPath = ".status.nextScheduleTime")
@AdditionalPrinterColumn(name = "Problem", jsonPath = ".status.problem")
@AdditionalPrinterColumn(
        name = "Age",
        jsonPath = ".metadata.creationTimestamp",
        type = AdditionalPrinterColumn.Type.DATE)
@ValidationRule(
        value = "self.metadata.name.matches('" + RedisCluster.NAME_PATTERN + "')",
        message = RedisCluster.NAME_RULE)
@ValidationRule(value = "has(self.spec)", message = "spec is required")
public class RedisBackupSchedule extends CustomResource<ScheduleSpec, ScheduleStatus> implements Namespaced {
    /** The label by which a backup names the schedule that made it. Removing it takes the backup out of retention. */
    public static final String LABEL = "slotwright.io/schedule";

    private static final long serialVersionUID = 1;
}
