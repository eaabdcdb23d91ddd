package io.slotwright.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapSlackTest {
    private final HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);

    private List<String> ratios() {
        return List.of(
                jvm.getVMOption("MinHeapFreeRatio").getValue(),
                jvm.getVMOption("MaxHeapFreeRatio").getValue());
    }

    private void setRatios(String least, String most) {
        jvm.setVMOption("MinHeapFreeRatio", "0");
        jvm.setVMOption("MaxHeapFreeRatio", most);
        jvm.setVMOption("MinHeapFreeRatio", least);
    }

    @ParameterizedTest
    @CsvSource({"15, 20, 45, 45", "40, 70, 45, 70", "50, 60, 50, 60"})
    void widensButNeverNarrowsAndRestoresWhatWasSet(String least, String most, String wideLeast, String wideMost) {
        List<String> original = ratios();
        try {
            setRatios(least, most);
            HeapSlack slack = new HeapSlack();

            slack.widen();
            slack.keepAll();
            assertThat(ratios()).containsExactly(least, "100");
            slack.widen();
            assertThat(ratios()).containsExactly(wideLeast, wideMost);
            slack.restore();
            assertThat(ratios()).containsExactly(least, most);
        } finally {
            setRatios(original.getFirst(), original.getLast());
        }
    }
}
