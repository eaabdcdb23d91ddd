package io.slotwright.operator.kubernetes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.ContainerBuilder;
import io.fabric8.kubernetes.api.model.ContainerPort;
import io.fabric8.kubernetes.api.model.ContainerPortBuilder;
import io.fabric8.kubernetes.api.model.EnvVar;
import io.fabric8.kubernetes.api.model.EnvVarBuilder;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.PodSpec;
import io.fabric8.kubernetes.api.model.PodSpecBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.api.model.Probe;
import io.fabric8.kubernetes.api.model.ProbeBuilder;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.api.model.ResourceRequirementsBuilder;
import io.fabric8.kubernetes.api.model.Volume;
import io.fabric8.kubernetes.api.model.VolumeBuilder;
import io.fabric8.kubernetes.api.model.VolumeMount;
import io.fabric8.kubernetes.api.model.VolumeMountBuilder;
import io.fabric8.kubernetes.api.model.WeightedPodAffinityTerm;
import io.fabric8.kubernetes.api.model.WeightedPodAffinityTermBuilder;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.settings.Digests;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The pods of a shard, fit for the restricted Pod Security level. Any change to what this makes rolls every cluster. */
record PodTemplates(Names names, ClusterSpec spec, NodeFiles files, Site site) {
    static final String DATA_VOLUME = "data";
    static final String ZONE = "topology.kubernetes.io/zone";

    private static final ObjectMapper JSON = new ObjectMapper();
    /** A pod's address dies with it, so it first redirects for long enough that Services and clients move on. */
    private static final String LINGER_SECONDS = "5";

    private static final long IMAGE_GROUP = 10001;
    private static final int OWNER_AND_GROUP_READ = 0b100_100_000;

    /** The template, with its own hash as the annotation by which an outdated pod is known. */
    PodTemplateSpec of(int shard) {
        boolean sentinel = shard == MemberId.SENTINELS;
        PodTemplateSpec template = withOverrides(new PodTemplateSpecBuilder()
                .withNewMetadata()
                .endMetadata()
                .withSpec(pod(shard, sentinel))
                .build());
        PodTemplateSpecBuilder labelled = new PodTemplateSpecBuilder(template)
                .editOrNewMetadata()
                .removeFromLabels(Names.ROLE)
                .addToLabels(names.labels(names.selector(shard)))
                .addToLabels(Names.COMPONENT, sentinel ? Names.SENTINEL : Names.NODE)
                .addToAnnotations("kubectl.kubernetes.io/default-container", Names.NODE)
                .endMetadata();
        String revision = Digests.revision(JSON.valueToTree(labelled.build()) + " " + spec.restartedAt);
        return labelled.editMetadata()
                .addToAnnotations(Names.REVISION, revision)
                .endMetadata()
                .build();
    }

    private PodTemplateSpec withOverrides(PodTemplateSpec ours) {
        JsonNode overrides = spec.podTemplate;
        if (overrides == null || overrides.isNull()) {
            return ours;
        }
        try {
            return JSON.convertValue(TemplateMerge.merge(JSON.valueToTree(ours), overrides), PodTemplateSpec.class);
        } catch (IllegalArgumentException e) {
            throw new InvalidSpecException("spec.podTemplate is not a pod template: " + e.getMessage());
        }
    }

    private PodSpec pod(int shard, boolean sentinel) {
        return new PodSpecBuilder()
                .withContainers(sentinel ? sentinel() : node())
                .withVolumes(volumes(sentinel))
                .withAutomountServiceAccountToken(false)
                .withEnableServiceLinks(false)
                .withTerminationGracePeriodSeconds(60L)
                .withNewSecurityContext()
                .withRunAsNonRoot(true)
                .withFsGroup(site.assignsGroups() ? null : IMAGE_GROUP)
                .withFsGroupChangePolicy("OnRootMismatch")
                .withNewSeccompProfile()
                .withType("RuntimeDefault")
                .endSeccompProfile()
                .endSecurityContext()
                .withNewAffinity()
                .withNewPodAntiAffinity()
                .withPreferredDuringSchedulingIgnoredDuringExecution(
                        apart(shard, "kubernetes.io/hostname"), apart(shard, ZONE))
                .endPodAntiAffinity()
                .endAffinity()
                .build();
    }

    /** Only preferred, so that a Kubernetes of one node works too. */
    private WeightedPodAffinityTerm apart(int shard, String topologyKey) {
        return new WeightedPodAffinityTermBuilder()
                .withWeight(100)
                .withNewPodAffinityTerm()
                .withTopologyKey(topologyKey)
                .withNewLabelSelector()
                .withMatchLabels(names.selector(shard))
                .endLabelSelector()
                .endPodAffinityTerm()
                .build();
    }

    private Container node() {
        ContainerBuilder node = container()
                .withArgs(files.nodeArguments())
                .withResources(Objects.requireNonNullElseGet(spec.resources, () -> resources("100m", "512Mi")))
                .withPorts(port("redis", Names.CLIENT_PORT), port("metrics", Names.HEALTH_PORT))
                .addToVolumeMounts(mount("config", NodeFiles.CONFIG))
                .withNewLifecycle()
                .withNewPreStop()
                .withNewExec()
                .withCommand("sleep", LINGER_SECONDS)
                .endExec()
                .endPreStop()
                .endLifecycle()
                .withStartupProbe(http("/livez", 1, 300))
                .withLivenessProbe(http("/livez", 10, 6))
                .withReadinessProbe(http("/readyz", 2, 2));
        if (spec.mode == Mode.Cluster) {
            node.addToPorts(port("bus", Names.BUS_PORT));
        }
        return node.build();
    }

    private Container sentinel() {
        return container()
                .withCommand(files.sentinelCommand())
                .withResources(resources("50m", "256Mi"))
                .withPorts(port("sentinel", Names.SENTINEL_PORT))
                .withReadinessProbe(probe(2, 2)
                        .withNewTcpSocket()
                        .withPort(new IntOrString(Names.SENTINEL_PORT))
                        .endTcpSocket()
                        .build())
                .build();
    }

    private ContainerBuilder container() {
        ContainerBuilder container = new ContainerBuilder()
                .withName(Names.NODE)
                .withImage(Objects.requireNonNullElse(
                        spec.image, site.installation().nodeImage()))
                .withImagePullPolicy(site.installation().nodePullPolicy())
                .withTerminationMessagePolicy("FallbackToLogsOnError")
                .withEnv(field("POD_IP", "status.podIP"), field("POD_NAME", "metadata.name"))
                .withVolumeMounts(
                        mount(DATA_VOLUME, NodeFiles.DATA), mount("tmp", "/tmp"), mount("secrets", NodeFiles.SECRETS))
                .withNewSecurityContext()
                .withAllowPrivilegeEscalation(false)
                .withReadOnlyRootFilesystem(true)
                .withNewCapabilities()
                .withDrop("ALL")
                .endCapabilities()
                .endSecurityContext();
        return spec.tls == null ? container : container.addToVolumeMounts(mount("tls", NodeFiles.TLS));
    }

    private List<Volume> volumes(boolean sentinel) {
        List<Volume> volumes = new ArrayList<>(List.of(scratch("tmp")));
        if (sentinel || !spec.persistence.usesVolume()) {
            volumes.add(scratch(DATA_VOLUME));
        }
        // Each pod sees only its own keys of the Secret; the operator's password is in none.
        String prefix = sentinel ? Keyring.SENTINEL_PREFIX : "";
        List<KeyToPath> items = new ArrayList<>(List.of(
                new KeyToPath(prefix + Keyring.AUTH_FILE, null, Keyring.AUTH_FILE),
                new KeyToPath(prefix + Keyring.USERS_FILE, null, Keyring.USERS_FILE)));
        if (!sentinel) {
            items.add(new KeyToPath(Keyring.LINK_SECRET, null, Keyring.LINK_SECRET));
            volumes.add(new VolumeBuilder()
                    .withName("config")
                    .withNewConfigMap()
                    .withName(names.configMap())
                    .endConfigMap()
                    .build());
        }
        volumes.add(secret("secrets", names.internalSecret(), items));
        if (spec.tls != null) {
            volumes.add(secret("tls", spec.tls.secretName, List.of()));
        }
        return volumes;
    }

    private static Volume scratch(String name) {
        return new VolumeBuilder()
                .withName(name)
                .withNewEmptyDir()
                .endEmptyDir()
                .build();
    }

    private static Volume secret(String name, String secretName, List<KeyToPath> items) {
        return new VolumeBuilder()
                .withName(name)
                .withNewSecret()
                .withSecretName(secretName)
                .withItems(items)
                .withDefaultMode(OWNER_AND_GROUP_READ)
                .endSecret()
                .build();
    }

    private static VolumeMount mount(String name, String path) {
        return new VolumeMountBuilder().withName(name).withMountPath(path).build();
    }

    private static ContainerPort port(String name, int number) {
        return new ContainerPortBuilder()
                .withName(name)
                .withContainerPort(number)
                .build();
    }

    private static EnvVar field(String name, String path) {
        return new EnvVarBuilder()
                .withName(name)
                .withNewValueFrom()
                .withNewFieldRef()
                .withFieldPath(path)
                .endFieldRef()
                .endValueFrom()
                .build();
    }

    private static ResourceRequirements resources(String cpu, String memory) {
        return new ResourceRequirementsBuilder()
                .withRequests(Map.of("cpu", new Quantity(cpu)))
                .withLimits(Map.of("memory", new Quantity(memory)))
                .build();
    }

    private static Probe http(String path, int periodSeconds, int failures) {
        return probe(periodSeconds, failures)
                .withNewHttpGet()
                .withPath(path)
                .withPort(new IntOrString(Names.HEALTH_PORT))
                .endHttpGet()
                .build();
    }

    private static ProbeBuilder probe(int periodSeconds, int failures) {
        return new ProbeBuilder()
                .withPeriodSeconds(periodSeconds)
                .withFailureThreshold(failures)
                .withTimeoutSeconds(5);
    }
}
