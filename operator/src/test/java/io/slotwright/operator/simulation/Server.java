package io.slotwright.operator.simulation;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.observe.MemberId;
import java.util.BitSet;
import java.util.Set;
import java.util.TreeSet;

/** A model of one pod and the server in it. */
final class Server {
    final MemberId member;
    final String id;
    final int revision;
    final Address address;

    /** The ids that it knows, besides its own. */
    final Set<String> known = new TreeSet<>();

    final BitSet slots = new BitSet();
    final BitSet migrating = new BitSet();
    final BitSet importing = new BitSet();

    /** One key stands for all that a slot holds. */
    final BitSet keys = new BitSet();

    /** Null for a primary, and for a server that awaits its role. */
    Server upstream;

    boolean primary;
    boolean synced;
    long epoch;
    long offset;

    boolean running;
    boolean gone;
    boolean leaving;

    /** It runs, but nobody can reach it. */
    boolean cutOff;

    Boolean labelledPrimary;

    Server(MemberId member, int serial, int revision, boolean clustered) {
        this.member = member;
        this.revision = revision;
        id = "id" + serial;
        address = new Address("host" + serial, 6379);
        primary = clustered;
    }

    boolean answers() {
        return running && !cutOff;
    }

    boolean linkUp() {
        return upstream != null && synced && answers() && upstream.answers() && upstream.primary;
    }

    void follow(Server leader) {
        synced = false;
        upstream = leader;
        primary = false;
        migrating.clear();
        importing.clear();
    }

    @Override
    public String toString() {
        return member.name("c") + "/" + id;
    }
}
