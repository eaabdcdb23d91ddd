package io.slotwright.operator.transfer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.observe.ClusterView;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LayoutTest {
    private static Server primary(String id, String history, int epoch, String slots) {
        String line = "%s 127.0.0.1:1@2 myself,master - 0 0 %d connected %s".formatted(id, epoch, slots);
        return new Server(
                new Address("127.0.0.1", 1),
                Map.of("role", "master", "run_id", id, "master_replid", history),
                ClusterView.parse(line.strip(), true));
    }

    private static Layout of(Server... primaries) {
        return Layout.of(List.of(primaries), List.of(primaries));
    }

    private final Server low = primary("a", "h", 1, "0-99");
    private final Layout before = of(low, primary("b", "h", 2, "100-16383"));

    @Test
    void continuesOnlyIfNoKeyCanHaveChangedShard() {
        assertThat(of(primary("b", "h", 2, "100-16383"), low, primary("new", "h", 0, ""))
                        .continues(before))
                .isTrue();

        assertThat(of(primary("a", "h", 1, "0-98"), primary("b", "h", 2, "99-16383"))
                        .continues(before))
                .as("a slot moved")
                .isFalse();
        assertThat(of(low, primary("b", "h", 4, "100-16383")).continues(before))
                .as("a slot went and came back")
                .isFalse();
        assertThat(of(low, primary("c", "h", 2, "100-16383")).continues(before))
                .as("another primary")
                .isFalse();
        assertThat(of(low, primary("b", "other", 2, "100-16383")).continues(before))
                .as("another history")
                .isFalse();
    }

    @Test
    void needsExactlyOnePrimaryForEachSlotAndNoMove() {
        assertThatThrownBy(() -> of(low)).hasMessageContaining("slots 100-16383");
        assertThatThrownBy(() -> of(low, primary("b", "h", 2, "99-16383")))
                .hasMessageContaining("not the only primary");
        assertThatThrownBy(() -> of(low, primary("b", "h", 2, "100-16383 [5-<-a]")))
                .hasMessageContaining("slots are moving");
    }
}
