package io.slotwright.node.bus;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Slice;
import io.slotwright.node.cluster.ClusterCore;
import io.slotwright.node.cluster.Message;
import io.slotwright.node.cluster.SlotRoute;
import io.slotwright.node.cluster.SlotRoute.Endpoint;
import io.slotwright.node.cluster.SlotRoute.Holder;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.Footprint;
import io.slotwright.node.engine.Router;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.BiConsumer;

/** Serves or redirects each command by a copy of the core's slot table, which it reads without a lock. */
final class SlotRouter implements Router {
    /** How much of the keyspace this node may serve. */
    enum Service {
        FULL,
        /** The cluster is down, but options may allow reads. */
        DOWN,
        /** This node may not have its own data. */
        NONE
    }

    private final AtomicReferenceArray<SlotRoute> routes = new AtomicReferenceArray<>(HashSlot.COUNT);
    private final BusOptions options;
    private final BiConsumer<Message.Publication, Boolean> publisher;
    private volatile Service service = Service.NONE;

    SlotRouter(BusOptions options, BiConsumer<Message.Publication, Boolean> publisher) {
        this.options = options;
        this.publisher = publisher;
        for (int slot = 0; slot < HashSlot.COUNT; slot++) {
            routes.set(slot, SlotRoute.UNSERVED);
        }
    }

    /** Copies what has changed, and marks the slots whose waiting clients may have to go elsewhere. */
    void update(ClusterCore core, BitSet disturbed) {
        Service next = core.isOk() ? Service.FULL : core.isAwaitingFollowers() ? Service.NONE : Service.DOWN;
        if (service == Service.FULL && next != Service.FULL) {
            service = next;
            disturbed.set(0, HashSlot.COUNT);
        }
        core.takeReroutedSlots().forEach(slot -> {
            SlotRoute route = core.route(slot);
            SlotRoute neighbour = routes.get(Math.max(0, slot - 1));
            // Sharing one object keeps the table within a few cache lines' worth of routes.
            routes.set(slot, route.equals(neighbour) ? neighbour : route);
            if (!holdsKeysOf(slot)) {
                disturbed.set(slot);
            }
        });
        service = next;
    }

    /** Whether this node owns or imports the slot. */
    boolean holdsKeysOf(int slot) {
        SlotRoute route = routes.get(slot);
        return route.holder() == Holder.MYSELF || route.importing();
    }

    boolean isInMyShard(int slot) {
        return routes.get(slot).holder() != Holder.OTHER;
    }

    @Override
    public void route(Call call, Footprint footprint) {
        int slot = footprint.slot();
        if (slot == Footprint.NO_SLOT) {
            return;
        }
        route(call, footprint, slot);
        for (int further = 1; further <= footprint.furtherSlots(); further++) {
            route(call, footprint, slot + further);
        }
    }

    private void route(Call call, Footprint footprint, int slot) {
        SlotRoute route = routes.get(slot);
        if (route.holder() != Holder.MYSELF
                || route.migratingTo() != null
                || footprint.isCrossSlot()
                || service != Service.FULL) {
            routeWithCare(call, footprint, slot, route);
        }
    }

    private void routeWithCare(Call call, Footprint footprint, int slot, SlotRoute route) {
        Endpoint owner = route.owner();
        if (owner == null) {
            throw new CommandException("CLUSTERDOWN Hash slot not served");
        }
        if (footprint.isCrossSlot()) {
            throw new CommandException("CROSSSLOT Keys in request don't hash to the same slot");
        }
        boolean channels = call.command().has(Flag.PUBSUB);
        checkService(channels, footprint.mayWrite());
        Endpoint target = route.migratingTo();
        if ((target != null || route.importing()) && call.command().name().equals("migrate")) {
            return;
        }
        if (target != null && !channels) {
            int missing = countMissing(call, footprint);
            if (missing > 0) {
                throw missing < footprint.keyCount() ? tryAgain() : redirect("ASK", call, slot, target);
            }
        } else if (route.importing()
                && (call.client().has(ClientFlag.ASKING) || call.command().has(Flag.ASKING))) {
            if (!channels && namesSeveralKeys(footprint) && countMissing(call, footprint) > 0) {
                throw tryAgain();
            }
        } else if (route.holder() != Holder.MYSELF) {
            boolean copyWillDo = channels || (call.client().has(ClientFlag.READONLY) && !footprint.mayWrite());
            if (route.holder() != Holder.MY_PRIMARY || !copyWillDo) {
                throw redirect("MOVED", call, slot, owner);
            }
        }
    }

    private void checkService(boolean channels, boolean writes) {
        Service now = service;
        if (now == Service.FULL || (channels && options.shardChannelsWhenDown.get())) {
            return;
        }
        if (channels || now == Service.NONE || !options.readsWhenDown.get()) {
            throw new CommandException("CLUSTERDOWN The cluster is down");
        }
        if (writes) {
            throw new CommandException("CLUSTERDOWN The cluster is down and only accepts read commands");
        }
    }

    private static int countMissing(Call call, Footprint footprint) {
        int missing = 0;
        for (int i = 0; i < footprint.keyCount(); i++) {
            missing += call.keys().exists(footprint.key(i)) ? 0 : 1;
        }
        return missing;
    }

    private static boolean namesSeveralKeys(Footprint footprint) {
        for (int i = 1; i < footprint.keyCount(); i++) {
            if (!footprint.key(i).contentEquals(footprint.key(0))) {
                return true;
            }
        }
        return false;
    }

    private static CommandException tryAgain() {
        return new CommandException("TRYAGAIN Multiple keys request during rehashing of slot");
    }

    private CommandException redirect(String code, Call call, int slot, Endpoint to) {
        if (to.address().port() == 0) {
            return new CommandException("CLUSTERDOWN The node that serves this slot has no known address");
        }
        return new CommandException(code + " " + slot + " "
                + options.endpoint(to.address().ip(), to.hostname()) + ":"
                + options.portFor(call.client(), to.address()));
    }

    @Override
    public void publish(Slice channel, Slice message, boolean sharded) {
        publisher.accept(new Message.Publication(channel.toBytes(), message.toBytes()), sharded);
    }
}
