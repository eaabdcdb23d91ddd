package io.slotwright.node.command.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/** What the operating system says this process uses. Where there is no /proc, the JVM's nearest figures stand in. */
record ProcessUsage(double userSeconds, double systemSeconds, long residentBytes) {
    private static final double TICKS_PER_SECOND = 100;

    static ProcessUsage now() {
        try {
            String stat = Files.readString(Path.of("/proc/self/stat"), ISO_8859_1);
            String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
            return new ProcessUsage(
                    Double.parseDouble(fields[11]) / TICKS_PER_SECOND,
                    Double.parseDouble(fields[12]) / TICKS_PER_SECOND,
                    bytesIn("/proc/self/status", "VmRSS:"));
        } catch (IOException e) {
            Duration cpu = ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
            return new ProcessUsage(
                    (double) cpu.toMillis() / 1000, 0, Runtime.getRuntime().totalMemory());
        }
    }

    static long machineBytes() {
        try {
            return bytesIn("/proc/meminfo", "MemTotal:");
        } catch (IOException e) {
            return 0;
        }
    }

    private static long bytesIn(String file, String label) throws IOException {
        return Files.readAllLines(Path.of(file), ISO_8859_1).stream()
                .filter(line -> line.startsWith(label))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024)
                .sum();
    }
}
