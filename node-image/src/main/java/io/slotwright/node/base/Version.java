package io.slotwright.node.base;

import java.util.Objects;

/** What this server says it is. */
public final class Version {
    /** The release of Redis whose behaviour it has. */
    public static final String REDIS = "7.2.6";

    public static final String OURS =
            Objects.requireNonNullElse(Version.class.getPackage().getImplementationVersion(), "dev");

    private Version() {}
}
