package io.slotwright.operator.observe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.operator.link.Address;
import org.junit.jupiter.api.Test;

class ClusterViewTest {
    @Test
    void itReadsSlotsOpenMovesFlagsAndBothKindsOfAddress() {
        ClusterView view = ClusterView.parse("""
                aa fd00::1:6379@16379,host.example myself,master - 0 0 7 connected 0-99 200 [5->-bb] [300-<-bb]
                bb 10.0.0.2:6379@16379 master,fail? - 0 0 8 connected 300
                cc :0@0 slave,fail,noaddr aa 0 0 7 disconnected
                """, true);

        assertThat(view.myself().address()).isEqualTo(new Address("fd00:0::0001", 6379));
        assertThat(view.myself().slots()).hasToString("0-99 200");
        assertThat(view.migrating()).hasToString("5");
        assertThat(view.importing()).hasToString("300");
        assertThat(view.peers().get("bb")).matches(peer -> peer.suspected() && !peer.failed());
        assertThat(view.peers().get("cc")).matches(peer -> peer.failed() && "aa".equals(peer.primaryId()));
    }

    @Test
    void aReplyThatIsCutShortIsAnErrorAndNotAnEmptyNode() {
        assertThatThrownBy(() -> ClusterView.parse("", true)).hasMessageContaining("no line for myself");
        assertThatThrownBy(() -> ClusterView.parse("aa 10.0.0.1:6379 myself", true))
                .hasMessageContaining("cut short");
    }

    @Test
    void theFirstSlotsOfASetSpanItsGaps() {
        Slots slots = Slots.range(0, 2).plus(Slots.range(10, 19));
        assertThat(slots.first(5)).hasToString("0-2 10-11");
        assertThat(slots.first(0)).isEqualTo(Slots.NONE);
        assertThat(slots.first(99)).isEqualTo(slots);
    }
}
