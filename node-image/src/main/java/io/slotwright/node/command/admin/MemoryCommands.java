package io.slotwright.node.command.admin;

import static io.slotwright.node.engine.CommandBuilder.command;

import io.slotwright.node.config.Formats;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.EvictionPolicy;
import io.slotwright.node.engine.HeapTrimmer;
import io.slotwright.node.engine.Memory;
import io.slotwright.node.resp.Reply;

/** The MEMORY subcommands that concern the whole server. */
final class MemoryCommands {
    private MemoryCommands() {}

    static void register(CommandTable table, HeapTrimmer trimmer) {
        table.add(command("MEMORY|STATS", 2).runs(MemoryCommands::stats));
        table.add(command("MEMORY|DOCTOR", 2)
                .runs(call ->
                        call.reply().verbatim("txt", diagnose(call.engine().memory()))));
        table.add(command("MEMORY|MALLOC-STATS", 2)
                .runs(call -> call.reply().verbatim("txt", "Stats not supported for the current allocator")));
        table.add(command("MEMORY|PURGE", 2).runs(call -> {
            trimmer.request();
            call.reply().ok();
        }));
    }

    private static void stats(Call call) {
        Engine engine = call.engine();
        long keys = engine.store().keyCount();
        long data = engine.store().usedBytes();
        Reply reply = call.reply();
        reply.map(8);
        reply.field("peak.allocated", engine.memory().peakBytes());
        reply.field("total.allocated", engine.memory().usedBytes());
        reply.field("clients.normal", DataSections.clientBytes(engine));
        reply.field("overhead.total", Math.max(0, engine.memory().usedBytes() - data));
        reply.field("keys.count", keys);
        reply.field("keys.bytes-per-key", keys == 0 ? 0 : data / keys);
        reply.field("dataset.bytes", data);
        reply.field("fragmentation.bytes", engine.store().unusedPageBytes());
    }

    private static String diagnose(Memory memory) {
        String use = "Using " + memory.usedBytes() + " of " + memory.limitBytes() + " bytes.";
        if (memory.configuredLimit() > memory.limitBytes()) {
            return use + " The heap, sized at start, holds less than maxmemory. Restart to get all of it.\n";
        }
        return memory.policy() == EvictionPolicy.NOEVICTION
                ? use + " At the limit, writes are refused.\n"
                : use + " At the limit, keys are evicted by " + Formats.spell(memory.policy()) + ".\n";
    }
}
