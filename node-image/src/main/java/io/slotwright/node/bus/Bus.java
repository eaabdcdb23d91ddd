package io.slotwright.node.bus;

import io.netty.channel.EventLoop;
import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Ids;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Threads;
import io.slotwright.node.cluster.ClusterCore;
import io.slotwright.node.cluster.Effects;
import io.slotwright.node.cluster.Link;
import io.slotwright.node.cluster.Message;
import io.slotwright.node.cluster.MessageType;
import io.slotwright.node.cluster.PacketCodec;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.net.Dialer;
import io.slotwright.node.pubsub.Channels;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Drives the cluster core. Commands and the bus thread share it under this object's monitor, which is only ever held
 * for computing: the store's locks may be held on entry, and are never taken inside. Routes follow a change at once,
 * and its effects are carried out on the bus thread, behind the save that they depend on.
 */
final class Bus {
    /** What must wait until that version of nodes.conf is on disk. */
    private record Held(long version, List<Effects.Send> sends, List<Effects.DataAction> data) {}

    private record Waiter(long version, CompletableFuture<Boolean> done) {}

    /** Publishers wait while this much is on its way to the bus thread. */
    private static final int PUBLICATION_BYTES = 16 << 20;

    /** Packets that may wait for the disk. The protocol survives the loss of any more. */
    private static final int MAX_HELD_SENDS = 100_000;

    private final Engine engine;
    private final EventLoop loop;
    private final Channels channels;
    private final SlotRouter router;
    private final DataKeeper data;
    private final ClusterCore core;
    private final Sockets sockets;
    private final Saver saver;
    private final Semaphore publicationRoom = new Semaphore(PUBLICATION_BYTES);

    // Under the monitor.
    private final BitSet disturbed = new BitSet();
    private @Nullable CompletableFuture<Boolean> nextSave;
    private boolean flushRequested;
    private boolean stopped;

    // On the bus thread.
    private final Deque<Held> held = new ArrayDeque<>();
    private final Deque<Waiter> waiters = new ArrayDeque<>();
    private int heldSends;
    private @Nullable ScheduledFuture<?> nextTick;

    Bus(Engine engine, BusOptions options, NodesFile file, Dialer dialer, LinkGuard guard, Channels channels)
            throws IOException {
        this.engine = engine;
        this.channels = channels;
        loop = dialer.loop();
        router = new SlotRouter(options, this::publish);
        data = new DataKeeper(engine, router, this::writesPaused);
        core = new ClusterCore(
                options.settings(),
                file.read(),
                data,
                new SplittableRandom(Ids.randomLong()),
                System.currentTimeMillis());
        sockets = new Sockets(this, options, dialer, guard);
        saver = new Saver(file, core.view(), loop, this::release);
    }

    SlotRouter router() {
        return router;
    }

    DataKeeper data() {
        return data;
    }

    Sockets sockets() {
        return sockets;
    }

    synchronized <T> T read(Function<ClusterCore, T> question) {
        return question.apply(core);
    }

    /** Gives the core an event, with the time. */
    synchronized <T> T apply(BiFunction<ClusterCore, Long, T> event) {
        T result = event.apply(core, System.currentTimeMillis());
        data.expect(core.duty());
        router.update(core, disturbed);
        requestFlush();
        return result;
    }

    void feed(ObjLongConsumer<ClusterCore> event) {
        apply((current, nowMs) -> {
            event.accept(current, nowMs);
            return true;
        });
    }

    /** Completes once every change so far is on disk and has reached the data, and fails if the disk does. */
    synchronized CompletableFuture<Boolean> settled() {
        if (nextSave == null) {
            nextSave = new CompletableFuture<>();
        }
        requestFlush();
        return nextSave;
    }

    private void writesPaused(long pause) {
        feed((current, nowMs) -> current.writesPaused(pause, nowMs));
    }

    void received(Link link, Message message) {
        boolean fromMember = apply((current, nowMs) -> current.receive(link, message, nowMs));
        if (fromMember && message.body() instanceof Message.Publication publication) {
            channels.deliver(
                    Slice.of(publication.channel()),
                    Slice.of(publication.payload()),
                    message.type() == MessageType.PUBLISH_SHARD);
        }
    }

    private void publish(Message.Publication publication, boolean sharded) {
        int bytes = (int) Math.min(
                PUBLICATION_BYTES,
                (long) PacketCodec.HEADER_BYTES + publication.channel().length + publication.payload().length);
        publicationRoom.acquireUninterruptibly(bytes);
        synchronized (this) {
            core.publish(publication, sharded);
            requestFlush();
            if (stopped) {
                publicationRoom.release(bytes);
            } else {
                loop.execute(() -> publicationRoom.release(bytes));
            }
        }
    }

    private void requestFlush() {
        if (!flushRequested && !stopped) {
            flushRequested = true;
            loop.execute(() -> Threads.runLogged("the cluster bus", this::flush));
        }
    }

    private void flush() {
        Effects effects;
        CompletableFuture<Boolean> waiter;
        BitSet slots;
        synchronized (this) {
            flushRequested = false;
            if (stopped) {
                return;
            }
            effects = core.takeEffects();
            waiter = nextSave;
            nextSave = null;
            slots = disturbed.get(0, HashSlot.COUNT);
            disturbed.clear();
            scheduleTick(core.tickIntervalMs());
        }
        effects.notes().forEach(Log::notice);
        if (effects.stateToSave() != null) {
            saver.save(effects.stateToSave());
        }
        hold(effects);
        if (waiter != null) {
            waiters.add(new Waiter(saver.latestVersion(), waiter));
        }
        release();
        if (!slots.isEmpty()) {
            engine.blocked().reroute(slots::get);
            channels.dropShardChannels(slot -> slots.get(slot) && !router.isInMyShard(slot));
        }
    }

    private void hold(Effects effects) {
        List<Effects.Send> sends = new ArrayList<>();
        for (Effects.LinkAction action : effects.network()) {
            switch (action) {
                case Effects.Dial dial -> sockets.dial(dial);
                case Effects.Close close -> sockets.close(close.link());
                case Effects.Send send -> sends.add(send);
            }
        }
        if (heldSends > MAX_HELD_SENDS) {
            sends.clear();
        }
        if (!sends.isEmpty() || !effects.data().isEmpty()) {
            heldSends += sends.size();
            held.add(new Held(saver.promisedVersion(), sends, effects.data()));
        }
    }

    private void release() {
        while (!held.isEmpty() && saver.hasSaved(held.getFirst().version())) {
            Held next = held.removeFirst();
            heldSends -= next.sends().size();
            if (!next.data().isEmpty()) {
                data.perform(next.data(), () -> {});
            }
            sockets.send(next.sends());
        }
        while (!waiters.isEmpty() && saver.hasSaved(waiters.getFirst().version())) {
            CompletableFuture<Boolean> done = waiters.removeFirst().done();
            data.perform(List.of(), () -> done.complete(true));
        }
        while (!waiters.isEmpty() && saver.isFailing()) {
            waiters.removeFirst().done().completeExceptionally(new IOException("cannot write the cluster config file"));
        }
    }

    private void scheduleTick(long intervalMs) {
        if (nextTick != null && nextTick.getDelay(TimeUnit.MILLISECONDS) <= intervalMs) {
            return;
        }
        if (nextTick != null) {
            nextTick.cancel(false);
        }
        nextTick = loop.schedule(
                () -> Threads.runLogged("the cluster bus", this::tick), intervalMs, TimeUnit.MILLISECONDS);
    }

    private synchronized void tick() {
        nextTick = null;
        // First, so that the next tick is scheduled whatever happens in this one.
        requestFlush();
        feed(ClusterCore::tick);
    }

    /** Blocks until nodes.conf is written and unlocked. */
    void stop() {
        loop.submit(() -> {
                    flush();
                    synchronized (this) {
                        stopped = true;
                    }
                    saver.close();
                })
                .awaitUninterruptibly();
        data.stop();
    }
}
