package io.slotwright.node.command.admin;

import io.slotwright.node.config.Formats;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Info;
import io.slotwright.node.engine.Memory;
import io.slotwright.node.store.Database;
import io.slotwright.node.store.Store;
import java.util.Locale;

/** INFO's sections Memory, Modules, Cluster and Keyspace. */
final class DataSections {
    private DataSections() {}

    static void register(Engine engine) {
        engine.info().add("Memory", fields -> memory(engine, fields));
        engine.info().add("Modules", fields -> {});
        engine.info().add("Cluster", fields -> fields.put("cluster_enabled", engine.isClustered()));
        engine.info().add("Keyspace", fields -> keyspace(engine.store(), fields));
    }

    private static void memory(Engine engine, Info.Fields fields) {
        Memory memory = engine.memory();
        long used = memory.usedBytes();
        long resident = ProcessUsage.now().residentBytes();
        long unused = engine.store().unusedPageBytes();
        size(fields, "used_memory", used);
        size(fields, "used_memory_rss", resident);
        size(fields, "used_memory_peak", memory.peakBytes());
        fields.put("used_memory_overhead", Math.max(0, used - engine.store().usedBytes()));
        fields.put("used_memory_dataset", engine.store().usedBytes());
        size(fields, "total_system_memory", ProcessUsage.machineBytes());
        size(fields, "maxmemory", memory.configuredLimit());
        fields.put("maxmemory_policy", Formats.spell(memory.policy()));
        fields.put("maxmemory_effective", memory.limitBytes());
        fields.put("mem_fragmentation_ratio", (double) (used + unused + 1) / (double) (used + 1));
        fields.put("mem_fragmentation_bytes", unused);

        fields.put("mem_not_counted_for_evict", 0);
        fields.put("mem_allocator", "jvm");
        fields.put("jvm_heap_committed", Runtime.getRuntime().totalMemory());
        fields.put("jvm_heap_max", Runtime.getRuntime().maxMemory());
        fields.put("active_defrag_running", 0);
        fields.put("lazyfree_pending_objects", 0);
    }

    static long clientBytes(Engine engine) {
        return engine.clients().all().stream()
                .mapToLong(client ->
                        client.connection().inputBytes() + client.connection().outputBytes())
                .sum();
    }

    private static void size(Info.Fields fields, String name, long bytes) {
        int power = bytes < 1024 ? 0 : (Long.SIZE - 1 - Long.numberOfLeadingZeros(bytes)) / 10;
        double scaled = (double) bytes / Math.pow(1024, power);
        fields.put(name, bytes);
        fields.put(
                name + "_human",
                power == 0 ? bytes + "B" : String.format(Locale.ROOT, "%.2f%c", scaled, "BKMGTPE".charAt(power)));
    }

    private static void keyspace(Store store, Info.Fields fields) {
        for (int index = 0; index < store.databaseCount(); index++) {
            Database database = store.database(index);
            if (database.count() > 0) {
                fields.put(
                        "db" + index,
                        "keys=" + database.count() + ",expires=" + database.expiringCount() + ",avg_ttl="
                                + database.averageTtlMs(System.currentTimeMillis()));
            }
        }
    }
}
