package io.slotwright.operator.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.Tls;
import io.slotwright.operator.link.Certificates;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Reads the Secrets that a spec names. Errors name the field and the key, never a value. */
public record Secrets(KubernetesClient client, String namespace) {
    /** The Secret's entries, which must include these keys. */
    public Map<String, String> read(String field, String name, String... keys) {
        Secret secret = client.secrets().inNamespace(namespace).withName(name).get();
        if (secret == null) {
            throw new InvalidSpecException(field + ": there is no Secret " + name);
        }
        Map<String, String> entries = entries(secret);
        for (String key : keys) {
            if (entries.getOrDefault(key, "").isEmpty()) {
                throw new InvalidSpecException(field + ": the Secret " + name + " has no " + key);
            }
        }
        return entries;
    }

    String password(String field, String name) {
        return read(field, name, "password").getOrDefault("password", "");
    }

    public @Nullable SSLContext tls(@Nullable Tls tls) {
        if (tls == null) {
            return null;
        }
        String field = "spec.tls.secretName";
        Map<String, String> pem = read(field, tls.secretName, "ca.crt", "tls.crt", "tls.key");
        try {
            return Certificates.context(bytes(pem, "ca.crt"), bytes(pem, "tls.crt"), bytes(pem, "tls.key"));
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw new InvalidSpecException(field + ": the Secret " + tls.secretName + " does not hold a certificate"
                    + " and its key in PEM (" + e.getClass().getSimpleName() + ")");
        }
    }

    private static byte[] bytes(Map<String, String> entries, String key) {
        return entries.getOrDefault(key, "").getBytes(UTF_8);
    }

    public static Map<String, String> entries(Secret secret) {
        Map<String, String> entries = new TreeMap<>();
        secret.getData()
                .forEach((key, value) ->
                        entries.put(key, new String(Base64.getDecoder().decode(value), UTF_8)));
        return entries;
    }

    static Secret of(Names names, String name, Map<String, String> entries) {
        Map<String, String> data = new TreeMap<>();
        entries.forEach((key, value) -> data.put(key, Base64.getEncoder().encodeToString(value.getBytes(UTF_8))));
        return new SecretBuilder()
                .withMetadata(names.owned(name, Map.of()))
                .withData(data)
                .build();
    }
}
