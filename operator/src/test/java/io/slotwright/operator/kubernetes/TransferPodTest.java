package io.slotwright.operator.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.KeyToPath;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.settings.Acl;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TransferPodTest {
    private static final Site SITE =
            new Site(new Installation(Set.of(), "node", "IfNotPresent", "operator", false), "system", false);

    private static TransferPod pod() {
        RedisCluster cluster = new RedisCluster();
        cluster.setMetadata(new ObjectMetaBuilder()
                .withNamespace("shop")
                .withName("cache")
                .withUid("uid")
                .build());
        cluster.setSpec(new ClusterSpec());
        return new TransferPod(SITE, new Secrets(null, "shop"), "restore").nodesOf(cluster);
    }

    @Test
    void aValueFromASpecStaysOneLiteralArgument() {
        PodTemplateSpec template = pod().option("file", "--nodes=evil $(HOME)").template(null);

        assertThat(template.getSpec().getContainers().getFirst().getArgs()).endsWith("--file=--nodes=evil $$(HOME)");
    }

    @Test
    void itIsNoMemberAndSeesOnlyItsOwnPassword() {
        PodTemplateSpec template = pod().template(null);

        assertThat(template.getMetadata().getLabels())
                .doesNotContainKey(Names.CLUSTER)
                .containsEntry(TransferPod.CLIENT_OF, "cache");
        assertThat(template.getSpec().getAutomountServiceAccountToken()).isFalse();
        assertThat(template.getSpec().getVolumes().stream()
                        .flatMap(volume -> Stream.ofNullable(volume.getSecret()))
                        .flatMap(secret -> secret.getItems().stream())
                        .map(KeyToPath::getKey))
                .containsExactly(Acl.TRANSFER);
    }
}
