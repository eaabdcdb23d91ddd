package io.slotwright.node.command.key;

import static io.slotwright.node.engine.Flag.ALL_KEYS;
import static io.slotwright.node.engine.Flag.READONLY;

import io.slotwright.node.base.Glob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Database;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Listing keys: SCAN, KEYS and RANDOMKEY. */
final class ScanCommands {
    /** How often RANDOMKEY looks past an expired key. */
    private static final int MAX_RANDOM_ATTEMPTS = 10_000;

    private ScanCommands() {}

    static void register(CommandTable table) {
        table.add(KeyCommands.keyspace("SCAN", -2).flags(READONLY, ALL_KEYS).runs(ScanCommands::scan));
        table.add(KeyCommands.keyspace("KEYS", 2)
                .in(Category.DANGEROUS)
                .flags(READONLY, ALL_KEYS)
                .runs(ScanCommands::keys));
        table.add(KeyCommands.keyspace("RANDOMKEY", 1).flags(READONLY, ALL_KEYS).runs(ScanCommands::randomKey));
    }

    private static void scan(Call call) {
        ScanRequest request = ScanRequest.ofKeys(call.args());
        List<Slice> found = new ArrayList<>();
        long next = call.keys().database().scan(request.cursor(), request.count(), entry -> {
            if (request.matches(entry.key())) {
                found.add(entry.key().copy());
            }
        });
        Reply reply = call.reply();
        reply.array(2);
        reply.bulk(next);
        int mark = reply.begin();
        int count = 0;
        for (Slice key : found) {
            Entry entry = call.keys().peek(key);
            if (entry != null && request.wants(entry.type())) {
                reply.bulk(key);
                count++;
            }
            call.releaseEntries();
        }
        reply.endArray(mark, count);
    }

    private static void keys(Call call) {
        int mark = call.reply().begin();
        int[] count = {0};
        call.keys().database().scan(0, Integer.MAX_VALUE, entry -> {
            if (!call.keys().hasPassed(entry.expiresAtMs()) && Glob.matches(call.arg(1), entry.key())) {
                call.reply().bulk(entry.key());
                count[0]++;
            }
        });
        call.reply().endArray(mark, count[0]);
    }

    private static void randomKey(Call call) {
        Database database = call.keys().database();
        Entry sample = new Entry();
        for (int attempt = 1; database.count() > 0; attempt++) {
            int stripe = database.sampleStripe(ThreadLocalRandom.current(), Table::count);
            database.table(stripe).sample(ThreadLocalRandom.current(), sample);
            Slice key = sample.key().copy();
            if (call.keys().exists(key) || attempt == MAX_RANDOM_ATTEMPTS) {
                call.reply().bulk(key);
                return;
            }
            call.releaseEntries();
        }
        call.reply().nil();
    }
}
