package io.slotwright.operator.observe;

import io.slotwright.operator.link.Address;
import java.util.Map;
import java.util.Objects;

/**
 * A member that answered, and what it said.
 *
 * @param aclRevision the fingerprint of its users; empty if it has none
 */
public record Node(
        Member member,
        Address address,
        Vitals vitals,
        Map<String, String> config,
        String aclRevision,
        ClusterView view,
        Watch watch) {

    public String name() {
        return member.name();
    }

    /** Its id on the cluster bus; empty outside cluster mode. */
    public String id() {
        return view.myself().id();
    }

    /** The address by which its peers should know it. */
    public Address announced() {
        return Objects.requireNonNullElse(member.announcement().address(), address);
    }

    /** The slots that it says are its own. */
    public Slots slots() {
        return view.myself().slots();
    }

    public boolean primary() {
        return id().isEmpty() ? vitals.primary() : view.myself().primary();
    }

    public boolean follows(Node other) {
        return id().isEmpty()
                ? other.announced().equals(vitals.upstream())
                : other.id().equals(view.myself().primaryId());
    }

    public boolean isSame(Node other) {
        return member.id().equals(other.member.id());
    }

    public boolean leaving() {
        return member.is(Member.Mark.LEAVING);
    }

    public Node withView(ClusterView newView) {
        return new Node(member, address, vitals, config, aclRevision, newView, watch);
    }
}
