package io.slotwright.node.ingest;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.HashSlot;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.resp.Args;
import java.util.BitSet;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * INGEST. A sender calls RESET once, and then opens one connection for each source: BEGIN, the snapshot in pieces by
 * RDB, END, and from then on the replication stream in pieces by STREAM. A piece may end anywhere.
 */
record IngestCommands(Engine engine, Ingest ingest) {
    private static final int MAX_REPORT_BYTES = 4096;

    /** A connection's open feed. */
    private static final class Holder {
        volatile @Nullable Feed feed;

        void close() {
            Feed open = feed;
            feed = null;
            if (open != null) {
                open.close();
            }
        }
    }

    void register() {
        CommandTable table = engine.commands();
        table.add(declare("RESET", 2, "").runs(this::reset));
        table.add(declare("BEGIN", 4, "<session> <slot ranges>").runs(this::begin));
        table.add(declare("RDB", 3, "<bytes>").runs(call -> feed(call, feed -> feed.addToSnapshot(call.arg(2)))));
        table.add(declare("END", 2, "").runs(call -> feed(call, Feed::endSnapshot)));
        table.add(declare("CLEAR", 2, "").runs(call -> feed(call, Feed::clear)));
        table.add(declare("STREAM", 3, "<bytes>").runs(call -> feed(call, feed -> feed.addToStream(call.arg(2)))));
        table.add(declare("REPORT", 3, "<text>").runs(this::report));
    }

    private static CommandBuilder declare(String name, int arity, String usage) {
        return CommandBuilder.command("INGEST|" + name, arity)
                .flags(Flag.ADMIN, Flag.NOSCRIPT, Flag.NO_MULTI, Flag.OFF_LOOP, Flag.SKIP_SLOWLOG, Flag.SKIP_MONITOR)
                .usage(usage);
    }

    private void reset(Call call) {
        String session = ingest.newSession();
        Target target = new Target(engine, () -> ingest.admit(session), new BitSet());
        try (Dispatcher dispatcher = engine.dispatcher()) {
            target.run(dispatcher, Args.of("FLUSHALL"));
            if (engine.hooks().libraries() != null) {
                target.run(dispatcher, Args.of("FUNCTION", "FLUSH"));
            }
        }
        call.reply().bulk(session);
    }

    private void begin(Call call) {
        String session = call.args().text(2);
        ingest.admit(session);
        Target target = new Target(
                engine, () -> ingest.admit(session), slots(call.args().text(3)));
        Client client = call.client();
        Holder holder = client.attachment(Holder.class, () -> {
            Holder made = new Holder();
            client.onClose(made::close);
            return made;
        });
        holder.close();
        holder.feed = new Feed(engine, ingest, target);
        if (client.isClosed()) {
            holder.close();
        }
        call.reply().ok();
    }

    /** Reads ranges such as {@code 0-99 200}. */
    private static BitSet slots(String ranges) {
        BitSet slots = new BitSet(HashSlot.COUNT);
        for (String range : ranges.split(" ", -1)) {
            if (!range.matches("\\d{1,5}(-\\d{1,5})?")) {
                throw CommandException.error("Invalid or out of range slot");
            }
            int dash = range.indexOf('-');
            int first = Integer.parseInt(dash < 0 ? range : range.substring(0, dash));
            int last = Integer.parseInt(range.substring(dash + 1));
            if (first > last || last >= HashSlot.COUNT) {
                throw CommandException.error("Invalid or out of range slot");
            }
            slots.set(first, last + 1);
        }
        return slots;
    }

    /** A feed that has failed has a gap, so it takes nothing more. */
    private static void feed(Call call, ToLongFunction<Feed> work) {
        Holder holder = call.client().attachment(Holder.class);
        Feed feed = holder == null ? null : holder.feed;
        if (holder == null || feed == null) {
            throw CommandException.error("this connection has no feed; INGEST BEGIN opens one");
        }
        try {
            call.reply().integer(work.applyAsLong(feed));
        } catch (RuntimeException e) {
            holder.close();
            throw e;
        }
    }

    private void report(Call call) {
        String text = call.args().text(2);
        if (text.length() > MAX_REPORT_BYTES || !text.chars().allMatch(letter -> letter >= ' ' && letter <= '~')) {
            throw CommandException.error("a report is at most " + MAX_REPORT_BYTES + " printable ASCII characters");
        }
        ingest.setReport(text);
        call.reply().ok();
    }
}
