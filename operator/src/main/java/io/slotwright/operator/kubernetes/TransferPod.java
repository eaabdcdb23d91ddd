package io.slotwright.operator.kubernetes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.SeccompProfile;
import io.fabric8.kubernetes.api.model.SecretVolumeSource;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.slotwright.operator.api.BackupStorage;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.api.Tls;
import io.slotwright.operator.settings.Acl;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The pod of a Job that runs one transfer, fit for the restricted Pod Security level. It has no access to Kubernetes,
 * and every secret reaches it as a file.
 */
final class TransferPod {
    /** Names the cluster whose nodes the pod may reach. It does not carry the label of a member. */
    static final String CLIENT_OF = "slotwright.io/transfer-for";

    static final String CONTAINER = "transfer";

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String MOUNTS = "/etc/slotwright/";
    private static final long IMAGE_GROUP = 10001;
    private static final int OWNER_AND_GROUP_READ = 0b100_100_000;

    private final Site site;
    private final Secrets secrets;
    private final List<String> arguments = new ArrayList<>();
    private final List<Volume> volumes = new ArrayList<>();
    private final List<VolumeMount> mounts = new ArrayList<>();
    private final Map<String, String> labels = new TreeMap<>(Map.of(Names.COMPONENT, CONTAINER));

    TransferPod(Site site, Secrets secrets, String command) {
        this.site = site;
        this.secrets = secrets;
        arguments.add(command);
        option("outcome-file", "/dev/termination-log");
        mount(
                new VolumeBuilder()
                        .withName("tmp")
                        .withNewEmptyDir()
                        .endEmptyDir()
                        .build(),
                "/tmp",
                false);
    }

    /** In one word, so that no value is taken for an option, and with no {@code $(NAME)} for the kubelet to expand. */
    TransferPod option(String name, @Nullable String value) {
        if (value != null) {
            arguments.add("--" + name + "=" + value.replace("$", "$$"));
        }
        return this;
    }

    TransferPod nodesOf(RedisCluster cluster) {
        Names names = Names.of(cluster);
        labels.put(CLIENT_OF, names.cluster());
        option("nodes", names.host(names.headlessService()) + ":" + Names.CLIENT_PORT);
        option("user", Acl.TRANSFER);
        mountSecret("login", names.internalSecret(), List.of(new KeyToPath(Acl.TRANSFER, null, "password")));
        Tls tls = cluster.getSpec().tls;
        return secret("tls", "spec.tls.secretName", tls == null ? null : tls.secretName, "ca.crt");
    }

    TransferPod storage(BackupStorage storage, boolean readOnly) {
        if (storage.s3 != null) {
            return option("storage", "s3://" + storage.s3.bucket)
                    .option("s3-region", storage.s3.region)
                    .option("s3-endpoint", storage.s3.endpoint)
                    .secret(
                            "s3-secret",
                            "storage.s3.secretName",
                            storage.s3.secretName,
                            "AWS_ACCESS_KEY_ID",
                            "AWS_SECRET_ACCESS_KEY");
        }
        String claim = requireNonNull(storage.volume, "storage takes one of s3 and volume").claimName;
        if (secrets.client()
                        .persistentVolumeClaims()
                        .inNamespace(secrets.namespace())
                        .withName(claim)
                        .get()
                == null) {
            throw new InvalidSpecException("storage.volume.claimName: there is no PersistentVolumeClaim " + claim);
        }
        mount(
                new VolumeBuilder()
                        .withName("storage")
                        .withNewPersistentVolumeClaim(claim, false)
                        .build(),
                "/storage",
                readOnly);
        return option("storage", "/storage");
    }

    /** Passes a Secret's folder as an option. Throws {@link InvalidSpecException} if it lacks one of the keys. */
    TransferPod secret(String option, String field, @Nullable String name, String... keys) {
        if (name != null) {
            var unused = secrets.read(field, name, keys);
            mountSecret(option, name, List.of());
        }
        return this;
    }

    private void mountSecret(String option, String name, List<KeyToPath> items) {
        mount(
                new VolumeBuilder()
                        .withName(option)
                        .withSecret(new SecretVolumeSource(OWNER_AND_GROUP_READ, items, null, name))
                        .build(),
                MOUNTS + option,
                true);
        option(option, MOUNTS + option);
    }

    private void mount(Volume volume, String path, boolean readOnly) {
        volumes.add(volume);
        mounts.add(new VolumeMountBuilder()
                .withName(volume.getName())
                .withMountPath(path)
                .withReadOnly(readOnly)
                .build());
    }

    PodTemplateSpec template(@Nullable JsonNode overrides) {
        PodTemplateSpec ours = new PodTemplateSpecBuilder()
                .withNewMetadata()
                .withLabels(labels)
                .endMetadata()
                .withNewSpec()
                .withRestartPolicy("Never")
                .withAutomountServiceAccountToken(false)
                .withEnableServiceLinks(false)
                .withTerminationGracePeriodSeconds(5L)
                .withNewSecurityContext()
                .withRunAsNonRoot(true)
                .withFsGroup(site.assignsGroups() ? null : IMAGE_GROUP)
                .withFsGroupChangePolicy("OnRootMismatch")
                .withSeccompProfile(new SeccompProfile(null, "RuntimeDefault"))
                .endSecurityContext()
                .withVolumes(volumes)
                .withContainers(container())
                .endSpec()
                .build();
        if (overrides == null || overrides.isNull()) {
            return ours;
        }
        try {
            return JSON.convertValue(TemplateMerge.merge(JSON.valueToTree(ours), overrides), PodTemplateSpec.class);
        } catch (IllegalArgumentException e) {
            throw new InvalidSpecException("podTemplate is not a pod template: " + e.getMessage());
        }
    }

    private Container container() {
        return new ContainerBuilder()
                .withName(CONTAINER)
                .withImage(site.installation().jobImage())
                .withImagePullPolicy(site.installation().nodePullPolicy())
                .withArgs(arguments)
                .withVolumeMounts(mounts)
                .withTerminationMessagePolicy("FallbackToLogsOnError")
                .withNewResources()
                .withRequests(Map.of("cpu", new Quantity("100m")))
                .withLimits(Map.of("memory", new Quantity("384Mi")))
                .endResources()
                .withNewSecurityContext()
                .withAllowPrivilegeEscalation(false)
                .withReadOnlyRootFilesystem(true)
                .withNewCapabilities()
                .withDrop("ALL")
                .endCapabilities()
                .endSecurityContext()
                .build();
    }
}
