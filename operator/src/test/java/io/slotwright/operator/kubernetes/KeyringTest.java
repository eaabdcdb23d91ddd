package io.slotwright.operator.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.settings.Acl;
import io.slotwright.operator.settings.Digests;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class KeyringTest {
    private final ClusterSpec spec = new ClusterSpec();
    private Map<String, String> stored = Map.of();

    @Test
    void aReplacedPasswordWorksForTheOverlapAndNoLonger() {
        assertThat(hashes("old", 0)).containsExactly(hash("old"));
        assertThat(hashes("new", 100)).containsExactly(hash("new"), hash("old"));
        assertThat(hashes("new", 699)).containsExactly(hash("new"), hash("old"));
        assertThat(hashes("new", 700)).containsExactly(hash("new"));
    }

    @Test
    void theSecretHoldsNoUsersPasswordAndDoesNotChangeWhileIdle() {
        hashes("hunter2", 0);
        Map<String, String> first = stored;
        hashes("hunter2", 1000);
        assertThat(stored).isEqualTo(first);
        assertThat(stored.toString()).doesNotContain("hunter2");
    }

    /** Starts from the Secret alone each time, as an operator that has just been restarted does. */
    private List<String> hashes(String password, long second) {
        Keyring keyring = new Keyring(stored);
        Acl acl = keyring.rotate(spec, Map.of(Acl.DEFAULT_USER, password), Instant.ofEpochSecond(second))
                .nodes();
        stored = Map.copyOf(keyring.entries());
        return acl.users().get(Acl.DEFAULT_USER).stream()
                .filter(rule -> rule.startsWith("#"))
                .toList();
    }

    private static String hash(String password) {
        return "#" + Digests.sha256(password);
    }
}
