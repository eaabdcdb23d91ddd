package io.slotwright.node.bus;

import static io.slotwright.node.engine.Flag.NOSCRIPT;

import io.netty.util.NetUtil;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Longs;
import io.slotwright.node.cluster.ClusterAdmin;
import io.slotwright.node.cluster.ClusterAdmin.FailoverMode;
import io.slotwright.node.cluster.NodeAddress;
import io.slotwright.node.cluster.SlotSet;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.resp.Args;
import java.net.InetAddress;
import java.util.BitSet;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The CLUSTER subcommands that change something. Each takes effect at once and the next command runs, while the reply
 * is held until nodes.conf has the change. So a pipeline shares its saves.
 */
final class ClusterChanges {
    private static final int MAX_PORT = 65_535;
    private static final int MAX_QUOTED_BYTES = 128;
    private static final String SLOT_ACTIONS = "(IMPORTING <node-id>|MIGRATING <node-id>|STABLE|NODE <node-id>)";

    private final ClusterCommands commands;

    ClusterChanges(ClusterCommands commands) {
        this.commands = commands;
    }

    void register() {
        add("MEET", -4, "<ip> <port> [<bus-port>]", ClusterChanges::meet);
        add("FORGET", 3, "<node-id>", (args, admin) -> admin.forget(word(args, 2)));
        add("REPLICATE", 3, "<node-id>", (args, admin) -> admin.replicate(word(args, 2)));
        add("FAILOVER", -2, "[FORCE|TAKEOVER]", (args, admin) -> admin.failover(failoverMode(args)));
        add("ADDSLOTS", -3, "<slot> [<slot> ...]", (args, admin) -> admin.addSlots(slots(args, 1)));
        add("DELSLOTS", -3, "<slot> [<slot> ...]", (args, admin) -> admin.deleteSlots(slots(args, 1)));
        add(
                "ADDSLOTSRANGE",
                -4,
                "<first> <last> [<first> <last> ...]",
                (args, admin) -> admin.addSlots(slots(args, 2)));
        add(
                "DELSLOTSRANGE",
                -4,
                "<first> <last> [<first> <last> ...]",
                (args, admin) -> admin.deleteSlots(slots(args, 2)));
        add("FLUSHSLOTS", 2, "", (args, admin) -> admin.flushSlots());
        add("SET-CONFIG-EPOCH", 3, "<epoch>", (args, admin) -> admin.setConfigEpoch(args.longAt(2)));
        add("SAVECONFIG", 2, "", (args, admin) -> admin.saveConfig());
        commands.add(
                declare("RESET", -2, "[HARD|SOFT]").flags(NOSCRIPT),
                (call, bus) -> change(call, bus, admin -> admin.reset(isHard(call.args()))));
        commands.add(declare("BUMPEPOCH", 2, ""), (call, bus) -> answer(call, bus, ClusterAdmin::bumpEpoch));
        commands.add(declare("SETSLOT", -4, "<slot> " + SLOT_ACTIONS), (call, bus) -> setSlots(call, bus, 3));
        commands.add(
                declare("SETSLOTRANGE", -5, "<first> <last> " + SLOT_ACTIONS), (call, bus) -> setSlots(call, bus, 4));
    }

    private static CommandBuilder declare(String name, int arity, String usage) {
        return CommandBuilder.command("CLUSTER|" + name, arity)
                .flags(Flag.ADMIN, Flag.STALE, Flag.NO_ASYNC_LOADING)
                .usage(usage);
    }

    private void add(String name, int arity, String usage, BiConsumer<Args, ClusterAdmin> change) {
        commands.add(
                declare(name, arity, usage),
                (call, bus) -> change(call, bus, admin -> change.accept(call.args(), admin)));
    }

    private static void change(Call call, Bus bus, Consumer<ClusterAdmin> change) {
        answer(call, bus, admin -> {
            change.accept(admin);
            return "OK";
        });
    }

    private static void answer(Call call, Bus bus, Function<ClusterAdmin, String> change) {
        String status = bus.apply((core, nowMs) -> core.administer(nowMs, change));
        if (call.client().hasConnection()) {
            call.client().connection().holdReplies(bus.settled());
        }
        call.reply().simple(status);
    }

    /** The slot, or the first and the last, stand before the action. */
    private static void setSlots(Call call, Bus bus, int action) {
        Args args = call.args();
        SlotSet slots = range(args, 2, action - 1);

        // Under the locks no command is between its routing and its write, so "no keys" stays true.
        ClusterCommands.underSlotLocks(
                call,
                slots.first(0),
                slots.last(0),
                () -> change(call, bus, admin -> {
                    admin.requirePrimaryForSetSlot();
                    switch (args.keyword(action) + "/" + (args.count() - action)) {
                        case "IMPORTING/2" -> admin.openMoves(slots, true, word(args, action + 1));
                        case "MIGRATING/2" -> admin.openMoves(slots, false, word(args, action + 1));
                        case "STABLE/1" -> admin.closeMoves(slots);
                        case "NODE/2" ->
                            admin.assignSlots(
                                    slots,
                                    word(args, action + 1),
                                    slot -> call.keys().database().countInSlot(slot) > 0);
                        default ->
                            throw CommandException.error(
                                    "Invalid CLUSTER SETSLOT action or number of arguments. Try CLUSTER HELP");
                    }
                }));
    }

    private static void meet(Args args, ClusterAdmin admin) {
        if (args.count() > 5) {
            throw CommandTable.badSubcommand(args);
        }
        long port = Longs.parse(args.get(3), "Invalid base port specified: " + word(args, 3));
        long busPort = args.count() == 5
                ? Longs.parse(args.get(4), "Invalid bus port specified: " + word(args, 4))
                : port + NodeAddress.BUS_PORT_OFFSET;
        InetAddress ip = NetUtil.createInetAddressFromIpAddressString(word(args, 2));
        if (ip == null || port <= 0 || port > MAX_PORT || busPort <= 0 || busPort > MAX_PORT) {
            throw CommandException.error("Invalid node address specified: " + word(args, 2) + ":" + word(args, 3));
        }
        admin.meet(NetUtil.toAddressString(ip), (int) port, (int) busPort);
    }

    private static FailoverMode failoverMode(Args args) {
        return switch (option(args)) {
            case "" -> FailoverMode.COORDINATED;
            case "FORCE" -> FailoverMode.FORCE;
            case "TAKEOVER" -> FailoverMode.TAKEOVER;
            default -> throw CommandException.syntax();
        };
    }

    private static boolean isHard(Args args) {
        return switch (option(args)) {
            case "", "SOFT" -> false;
            case "HARD" -> true;
            default -> throw CommandException.syntax();
        };
    }

    private static String option(Args args) {
        if (args.count() > 3) {
            throw CommandTable.badSubcommand(args);
        }
        if (args.is(2, "")) {
            throw CommandException.syntax();
        }
        return args.count() == 2 ? "" : args.keyword(2);
    }

    /** Reads single slots, or pairs of first and last. */
    private static SlotSet slots(Args args, int wordsEach) {
        if (args.count() % wordsEach != 0) {
            throw CommandException.wrongArity("cluster|" + args.keyword(1).toLowerCase(Locale.ROOT));
        }
        BitSet slots = new BitSet();
        for (int at = 2; at < args.count(); at += wordsEach) {
            SlotSet range = range(args, at, at + wordsEach - 1);
            int first = range.first(0);
            int last = range.last(0);
            int repeated = slots.nextSetBit(first);
            if (repeated >= 0 && repeated <= last) {
                throw CommandException.error("Slot " + repeated + " specified multiple times");
            }
            slots.set(first, last + 1);
        }
        return SlotSet.of(slots);
    }

    private static SlotSet range(Args args, int firstAt, int lastAt) {
        int first = slot(args, firstAt);
        int last = slot(args, lastAt);
        if (first > last) {
            throw CommandException.error("start slot number " + first + " is greater than end slot number " + last);
        }
        return SlotSet.range(first, last);
    }

    private static int slot(Args args, int index) {
        return (int) args.longAt(index, 0, HashSlot.COUNT - 1, "Invalid or out of range slot");
    }

    /** Cut short, since an error may quote it. */
    static String word(Args args, int index) {
        return args.get(index).text(MAX_QUOTED_BYTES);
    }
}
