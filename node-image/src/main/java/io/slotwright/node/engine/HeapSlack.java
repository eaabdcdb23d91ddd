package io.slotwright.node.engine;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** The share of the heap that the collector leaves free after a marking. Until it is used, it takes no memory. */
final class HeapSlack {
    private static final String LEAST = "MinHeapFreeRatio";
    private static final String MOST = "MaxHeapFreeRatio";
    private static final int WIDE_PERCENT = 45;

    private final HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    private final int least = Integer.parseInt(jvm.getVMOption(LEAST).getValue());
    private final int most = Integer.parseInt(jvm.getVMOption(MOST).getValue());

    /** A runtime that was cut down may lack the module. */
    static boolean isAdjustable() {
        return ModuleLayer.boot().findModule("jdk.management").isPresent();
    }

    /** The JVM refuses a least above the most, hence the order, here and below. */
    void widen() {
        jvm.setVMOption(MOST, Integer.toString(Math.max(most, WIDE_PERCENT)));
        jvm.setVMOption(LEAST, Integer.toString(Math.max(least, WIDE_PERCENT)));
    }

    /** A marking then frees room within the heap, and gives none back. */
    void keepAll() {
        jvm.setVMOption(MOST, "100");
        jvm.setVMOption(LEAST, Integer.toString(least));
    }

    void restore() {
        jvm.setVMOption(LEAST, Integer.toString(least));
        jvm.setVMOption(MOST, Integer.toString(most));
    }
}
