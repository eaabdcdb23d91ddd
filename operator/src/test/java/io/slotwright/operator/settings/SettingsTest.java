package io.slotwright.operator.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.fabric8.kubernetes.api.model.IntOrString;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.User;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SettingsTest {
    @Test
    void noValueCanAddALineToAConfigFile() {
        for (Option option : Option.ALL.values()) {
            assertThatThrownBy(() -> settings(option.name(), option.fallback() + "\nrequirepass x"))
                    .isInstanceOf(InvalidSpecException.class)
                    .hasMessageStartingWith("spec.config." + option.name());
        }
    }

    @Test
    void theOperatorsOwnOptionsAreRefused() {
        for (String name : List.of("requirepass", "dir", "include", "cluster-enabled", "replicaof")) {
            assertThatThrownBy(() -> settings(name, "1")).hasMessageStartingWith("spec.config." + name);
        }
    }

    @Test
    void aNodeThatSpellsAValueOtherwiseIsLeftAlone() {
        assertThat(settings("repl-backlog-size", "2MB").changesFor(Map.of("repl-backlog-size", "2097152")))
                .isEmpty();
        assertThat(settings("notify-keyspace-events", "KEA").changesFor(Map.of("notify-keyspace-events", "AKE")))
                .isEmpty();
    }

    @Test
    void anOptionThatTheSpecDropsReturnsToItsDefault() {
        assertThat(settings("hz", "20").changesFor(Map.of("hz", "10", "timeout", "5", "port", "6379")))
                .isEqualTo(Map.of("hz", "20", "timeout", "0"));
    }

    @Test
    void aUsersRulesCannotTouchPasswordsAndTheErrorDoesNotRepeatThem() {
        User user = new User();
        user.name = "app";
        for (String rule : List.of(">hunter2", "nopass", "reset", "off", "~a\nuser")) {
            user.rules = "+get " + rule;
            assertThatThrownBy(() -> Acl.check(List.of(user)))
                    .hasMessage("spec.users[0].rules: word 2 is not a rule on commands, keys or channels");
        }
        user.name = Acl.OPERATOR;
        assertThatThrownBy(() -> Acl.check(List.of(user))).hasMessageContaining("is taken");
    }

    private static Settings settings(String name, String value) {
        ClusterSpec spec = new ClusterSpec();
        spec.config = Map.of(name, new IntOrString(value));
        return Settings.of(spec);
    }
}
