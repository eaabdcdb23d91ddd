package io.slotwright.node.watch;

import io.netty.util.NetUtil;
import io.slotwright.node.base.Log;
import io.slotwright.node.sentinel.HostLookup;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.LinkedHashMap;
import java.util.SequencedMap;
import org.jspecify.annotations.Nullable;

/** Answers from memory, and looks names up in the background. A name that stops resolving keeps its last address. */
final class HostCache implements HostLookup {
    private static final long REFRESH_MS = 1000;
    private static final int MAX_NAMES = 4096;

    private static final class Name {
        volatile @Nullable String ip;
        volatile long refreshAtMs;
    }

    /** The sentinel's thread alone uses the map, which drops the name that was asked for longest ago. */
    private final SequencedMap<String, Name> names = new LinkedHashMap<>(16, 0.75f, true);

    @Override
    public @Nullable String ipOf(String host) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        if (literal != null) {
            return NetUtil.toAddressString(literal);
        }
        Name name = names.computeIfAbsent(host, unused -> new Name());
        if (names.size() > MAX_NAMES) {
            names.pollFirstEntry();
        }
        if (System.currentTimeMillis() >= name.refreshAtMs) {
            name.refreshAtMs = Long.MAX_VALUE;
            Thread.startVirtualThread(() -> lookUp(host, name));
        }
        return name.ip;
    }

    private static void lookUp(String host, Name name) {
        try {
            name.ip = NetUtil.toAddressString(InetAddress.getAllByName(host)[0]);
        } catch (UnknownHostException e) {
            Log.verbose("Cannot resolve " + e.getMessage());
        } finally {
            name.refreshAtMs = System.currentTimeMillis() + REFRESH_MS;
        }
    }
}
