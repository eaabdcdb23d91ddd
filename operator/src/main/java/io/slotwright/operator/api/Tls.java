package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Required;

/** TLS for clients, bus and replication. */
public class Tls {
    @JsonPropertyDescription("A kubernetes.io/tls Secret with tls.crt, tls.key and ca.crt. The certificate must be"
            + " good for both server and client use. Renewals load without a restart.")
    @Required
    public String secretName = "";

    @JsonPropertyDescription(
            "Clients must show a certificate that ca.crt signed. A change restarts the nodes one at" + " a time.")
    @Default("false")
    public boolean mutual;
}
