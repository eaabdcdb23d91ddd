package io.slotwright.node.pubsub;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.config.Formats;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** CLIENT TRACKING, CACHING, GETREDIR and TRACKINGINFO. */
public final class TrackingCommands {
    private final Tracking tracking;

    private TrackingCommands(Tracking tracking) {
        this.tracking = tracking;
    }

    public static void register(Engine engine, Tracking tracking) {
        TrackingCommands commands = new TrackingCommands(tracking);
        CommandTable table = engine.commands();
        table.add(client("TRACKING", -3)
                .usage("(ON|OFF) [REDIRECT <id>] [BCAST] [PREFIX <prefix> ...] [OPTIN] [OPTOUT] [NOLOOP]")
                .runs(commands::track));
        table.add(client("CACHING", 3).usage("(YES|NO)").runs(commands::except));
        table.add(client("GETREDIR", 2)
                .runs(call -> call.reply().integer(ClientDescription.details(call.client()).redirect)));
        table.add(client("TRACKINGINFO", 2).runs(commands::describe));
    }

    private static CommandBuilder client(String name, int arity) {
        return command("CLIENT|" + name, arity).in(Category.CONNECTION).flags(NOSCRIPT, LOADING, STALE);
    }

    private void track(Call call) {
        Args args = call.args();
        long redirect = 0;
        Set<String> switches = new HashSet<>();
        List<String> prefixes = new ArrayList<>();
        for (int at = 3; at < args.count(); at++) {
            boolean more = at + 1 < args.count();
            if (args.is(at, "REDIRECT") && more) {
                redirect = redirectTarget(call, redirect, ++at);
            } else if (args.is(at, "PREFIX") && more) {
                prefixes.add(args.text(++at));
            } else if (Set.of("BCAST", "OPTIN", "OPTOUT", "NOLOOP").contains(args.keyword(at))) {
                switches.add(args.keyword(at));
            } else {
                throw CommandException.syntax();
            }
        }
        if (args.is(2, "ON")) {
            Tracker before = tracking.of(call.client());
            Tracker.Mode mode = chooseMode(switches, !prefixes.isEmpty(), before);
            SortedSet<String> all = mode == Tracker.Mode.BCAST ? merge(before, prefixes) : new TreeSet<>();
            tracking.start(new Tracker(call.client(), mode, redirect, switches.contains("NOLOOP"), all));
        } else if (args.is(2, "OFF")) {
            tracking.stop(call.client());
        } else {
            throw CommandException.syntax();
        }
        call.reply().ok();
    }

    private static long redirectTarget(Call call, long earlier, int index) {
        if (earlier != 0) {
            throw CommandException.error("A client can only redirect to a single other client");
        }
        long id = call.args().longAt(index);
        if (call.engine().clients().find(id) == null) {
            throw CommandException.error("The client ID you want redirect to does not exist");
        }
        return id;
    }

    private static Tracker.Mode chooseMode(Set<String> switches, boolean hasPrefixes, @Nullable Tracker before) {
        boolean broadcast = switches.contains("BCAST");
        boolean optIn = switches.contains("OPTIN");
        boolean optOut = switches.contains("OPTOUT");
        String restart = " before disabling tracking for this client, and then re-enabling it with a different mode.";
        if (!broadcast && hasPrefixes) {
            throw CommandException.error("PREFIX option requires BCAST mode to be enabled");
        }
        if (before != null && broadcast != (before.mode == Tracker.Mode.BCAST)) {
            throw CommandException.error("You can't switch BCAST mode on/off" + restart);
        }
        if (broadcast && (optIn || optOut)) {
            throw CommandException.error("OPTIN and OPTOUT are not compatible with BCAST");
        }
        if (optIn && optOut) {
            throw CommandException.error("You can't use both OPTIN and OPTOUT");
        }
        if (before != null && (optIn || optOut) && before.mode == (optIn ? Tracker.Mode.OPTOUT : Tracker.Mode.OPTIN)) {
            throw CommandException.error("You can't switch OPTIN/OPTOUT mode" + restart);
        }
        if (optIn || optOut) {
            return optIn ? Tracker.Mode.OPTIN : Tracker.Mode.OPTOUT;
        }
        return broadcast ? Tracker.Mode.BCAST : Tracker.Mode.READ;
    }

    private static SortedSet<String> merge(@Nullable Tracker before, List<String> added) {
        SortedSet<String> all = before == null ? new TreeSet<>() : new TreeSet<>(before.prefixes);
        for (int i = 0; i < added.size(); i++) {
            refuseOverlap(added.get(i), all, "an existing");
            refuseOverlap(added.get(i), added.subList(i + 1, added.size()), "another provided");
        }
        all.addAll(added.isEmpty() ? List.of("") : added);
        return all;
    }

    private static void refuseOverlap(String prefix, Collection<String> others, String which) {
        for (String other : others) {
            if (prefix.startsWith(other) || other.startsWith(prefix)) {
                throw CommandException.error("Prefix '" + prefix + "' overlaps with " + which + " prefix '" + other
                        + "'. Prefixes for a single client must not overlap.");
            }
        }
    }

    private void except(Call call) {
        Tracker tracker = tracking.of(call.client());
        if (tracker == null) {
            throw CommandException.error("CLIENT CACHING can be called only when the client is in tracking mode with"
                    + " OPTIN or OPTOUT mode enabled");
        }
        Tracker.Mode needed = switch (call.args().keyword(2)) {
            case "YES" -> Tracker.Mode.OPTIN;
            case "NO" -> Tracker.Mode.OPTOUT;
            default -> throw CommandException.syntax();
        };
        if (tracker.mode != needed) {
            throw CommandException.error("CLIENT CACHING " + call.args().keyword(2)
                    + " is only valid when tracking is enabled in " + needed + " mode.");
        }
        tracker.excepted = true;
        call.reply().ok();
    }

    private void describe(Call call) {
        Tracker tracker = tracking.of(call.client());
        List<String> flags = tracker == null ? List.of("off") : flags(tracker);
        Reply reply = call.reply();
        reply.map(3);
        reply.bulk("flags");
        reply.set(flags.size());
        flags.forEach(reply::bulk);
        reply.field("redirect", tracker == null ? -1 : tracker.redirect);
        reply.bulk("prefixes");
        reply.bulks(tracker == null ? List.of() : tracker.prefixes);
    }

    private static List<String> flags(Tracker tracker) {
        List<String> flags = new ArrayList<>(List.of("on"));
        if (tracker.mode != Tracker.Mode.READ) {
            flags.add(Formats.spell(tracker.mode));
        }
        if (tracker.excepted) {
            flags.add(tracker.mode == Tracker.Mode.OPTIN ? "caching-yes" : "caching-no");
        }
        if (tracker.noLoop) {
            flags.add("noloop");
        }
        if (tracker.client.has(ClientFlag.TRACKING_BROKEN)) {
            flags.add("broken_redirect");
        }
        return flags;
    }
}
