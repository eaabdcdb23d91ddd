package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.EventBuilder;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jboss.logging.Logger;

/** Tells people what happened to a resource, in the log and as a Kubernetes event. */
public record Events(KubernetesClient client, HasMetadata subject) {
    private static final Logger LOG = Logger.getLogger("slotwright");

    /** An event that cannot be written is no reason to stop. */
    public void announce(String reason, String message, boolean warning) {
        ObjectMeta meta = subject.getMetadata();
        Logger.Level level = warning ? Logger.Level.WARN : Logger.Level.INFO;
        LOG.logf(level, "%s/%s %s: %s", meta.getNamespace(), meta.getName(), reason, message);
        String now = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        try {
            client.resource(new EventBuilder()
                            .withNewMetadata()
                            .withNamespace(meta.getNamespace())
                            .withGenerateName(meta.getName() + "-")
                            .endMetadata()
                            .withNewInvolvedObject()
                            .withApiVersion(subject.getApiVersion())
                            .withKind(subject.getKind())
                            .withNamespace(meta.getNamespace())
                            .withName(meta.getName())
                            .withUid(meta.getUid())
                            .endInvolvedObject()
                            .withType(warning ? "Warning" : "Normal")
                            .withReason(reason)
                            .withMessage(message)
                            .withNewSource(Names.OPERATOR, null)
                            .withFirstTimestamp(now)
                            .withLastTimestamp(now)
                            .withCount(1)
                            .build())
                    .create();
        } catch (KubernetesClientException e) {
            LOG.warnf("cannot write an event for %s/%s: %s", meta.getNamespace(), meta.getName(), describe(e));
        }
    }

    /** The API server's own words, without the client's dump of the request. */
    public static String describe(RuntimeException e) {
        return e instanceof KubernetesClientException refusal && refusal.getStatus() != null
                ? String.valueOf(refusal.getStatus().getMessage())
                : String.valueOf(e.getMessage());
    }
}
