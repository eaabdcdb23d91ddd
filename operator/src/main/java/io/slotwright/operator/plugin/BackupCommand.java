package io.slotwright.operator.plugin;

import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.slotwright.operator.api.BackupSpec;
import io.slotwright.operator.api.BackupStatus;
import io.slotwright.operator.api.BackupStorage;
import io.slotwright.operator.api.RedisBackup;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kubectl slotwright backup}. */
@Command(
        name = "backup",
        description =
                "Takes a backup now. With no storage given, it goes where the cluster's schedule or last backup went.")
final class BackupCommand extends ClusterCommand {
    private static final String KIND = "redisbackups.slotwright.io";
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("yyyyMMdd-HHmmss").withZone(ZoneOffset.UTC);

    @Mixin
    Waiting waiting = new Waiting();

    @Option(
            names = "--name",
            paramLabel = "NAME",
            description = "Of the RedisBackup (default: the cluster's and the time).")
    @Nullable
    String backupName;

    @Option(names = "--bucket", description = "An S3 bucket.")
    @Nullable
    String bucket;

    @Option(names = "--endpoint", paramLabel = "URL", description = "The bucket's server, unless it is AWS.")
    @Nullable
    String endpoint;

    @Option(names = "--region", description = "The bucket's region.")
    @Nullable
    String region;

    @Option(names = "--secret", description = "The Secret with the bucket's access key.")
    @Nullable
    String secret;

    @Option(names = "--claim", description = "A PersistentVolumeClaim, instead of a bucket.")
    @Nullable
    String claim;

    @Option(names = "--prefix", description = "A folder in the storage.")
    @Nullable
    String prefix;

    @Override
    int run(Remote cluster) throws InterruptedException {
        RedisBackup backup = new RedisBackup();
        String chosen = backupName != null ? backupName : name + "-" + STAMP.format(Instant.now());
        backup.setMetadata(new ObjectMetaBuilder().withName(chosen).build());
        backup.setSpec(spec(cluster));
        cluster.kubectl.run(Kubectl.JSON.valueToTree(backup).toString(), "create", "--filename=-");
        say("created the RedisBackup " + chosen);
        waiting.follow(() -> progress(cluster.kubectl, chosen));
        return 0;
    }

    private BackupSpec spec(Remote cluster) {
        if ((bucket != null && claim != null)
                || (bucket == null && (endpoint != null || region != null || secret != null))) {
            throw new PluginException("give --claim, or --bucket with its --endpoint, --region and --secret");
        }
        BackupSpec spec = bucket == null && claim == null ? usualSpec(cluster.kubectl) : new BackupSpec();
        spec.cluster = name;
        spec.prefix = prefix == null ? spec.prefix : prefix;
        if (bucket != null) {
            BackupStorage.S3 s3 = new BackupStorage.S3();
            s3.bucket = bucket;
            s3.endpoint = endpoint;
            s3.region = Objects.requireNonNullElse(region, s3.region);
            s3.secretName = secret;
            spec.storage.s3 = s3;
        } else if (claim != null) {
            spec.storage.volume = new BackupStorage.Volume();
            spec.storage.volume.claimName = claim;
        }
        return spec;
    }

    private BackupSpec usualSpec(Kubectl kubectl) {
        return newestSpec(kubectl.list("redisbackupschedules.slotwright.io"), "/spec/backup")
                .or(() -> newestSpec(kubectl.list(KIND), "/spec"))
                .orElseThrow(() ->
                        new PluginException(name + " has no schedule and no backup yet; give --bucket or --claim"));
    }

    private Optional<BackupSpec> newestSpec(List<JsonNode> resources, String pointer) {
        return resources.stream()
                .filter(each -> each.at(pointer + "/cluster").asText().equals(name))
                .max(Comparator.comparing(
                        each -> each.at("/metadata/creationTimestamp").asText()))
                .map(each -> Kubectl.JSON.convertValue(each.at(pointer), BackupSpec.class));
    }

    private static Optional<String> progress(Kubectl kubectl, String backupName) {
        RedisBackup backup = Kubectl.JSON.convertValue(kubectl.get(KIND + "/" + backupName), RedisBackup.class);
        BackupStatus status = Objects.requireNonNullElseGet(backup.getStatus(), BackupStatus::new);
        return switch (status.phase) {
            case Pending ->
                Optional.of("Pending: " + (status.message.isEmpty() ? "waiting for the operator" : status.message));
            case Running -> Optional.of("Running: " + status.message + lastLogLine(kubectl, backup));
            case Failed -> throw new PluginException("the backup failed: " + status.message);
            case Completed -> {
                say("Completed: " + status.message + " in " + status.path);
                yield Optional.empty();
            }
        };
    }

    /** The Job counts its bytes in its log, so that the status is not written once a second. */
    private static String lastLogLine(Kubectl kubectl, RedisBackup backup) {
        try {
            return kubectl.run(
                            "",
                            "logs",
                            "--tail=1",
                            "--selector=slotwright.io/for-uid="
                                    + backup.getMetadata().getUid())
                    .lines()
                    .filter(line -> line.contains("shards stored"))
                    .reduce((_, later) -> later)
                    .map(line -> " (" + line + ")")
                    .orElse("");
        } catch (PluginException notStartedOrForbidden) {
            return "";
        }
    }
}
