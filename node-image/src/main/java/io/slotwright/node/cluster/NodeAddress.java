package io.slotwright.node.cluster;

/**
 * Where a node listens.
 *
 * @param ip an address literal, or empty while unknown
 * @param port the client port that matches the bus: the TLS one under {@code tls-cluster}, else the plain one
 * @param otherPort the remaining client port, or 0
 */
public record NodeAddress(String ip, int port, int otherPort, int busPort) {
    public static final int BUS_PORT_OFFSET = 10_000;
    static final NodeAddress NONE = new NodeAddress("", 0, 0, 0);

    NodeAddress withIp(String newIp) {
        return newIp.equals(ip) ? this : new NodeAddress(newIp, port, otherPort, busPort);
    }

    boolean sameBus(NodeAddress other) {
        return busPort == other.busPort && ip.equals(other.ip);
    }

    @Override
    public String toString() {
        return ip + ":" + port + "@" + busPort;
    }
}
