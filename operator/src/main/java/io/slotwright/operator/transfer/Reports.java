package io.slotwright.operator.transfer;

import io.slotwright.operator.api.BootstrapStatus;
import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.link.NodeLink;
import java.time.Duration;
import java.util.Optional;
import redis.clients.jedis.exceptions.JedisException;

/** The reading end of what a running restore or import says of itself. */
public final class Reports {
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    private Reports() {}

    /** Reports are left with the primary of slot 0. */
    public static Optional<BootstrapStatus> read(Connector connector, Address primary) {
        try (NodeLink link = connector.open(primary, TIMEOUT)) {
            return Optional.ofNullable(link.call("INFO", "ingest").fields().get("ingest_report"))
                    .flatMap(json -> Json.parse(json, BootstrapStatus.class))
                    // Only the end of the Job ends a bootstrap.
                    .filter(status -> status.phase() != null
                            && status.message() != null
                            && !status.phase().ended());
        } catch (JedisException unreachable) {
            return Optional.empty();
        }
    }
}
