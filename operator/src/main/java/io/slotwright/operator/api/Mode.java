package io.slotwright.operator.api;

/** How clients find their data. The constants are spelled as in a manifest. */
public enum Mode {
    Cluster,
    Sentinel,
    Standalone
}
