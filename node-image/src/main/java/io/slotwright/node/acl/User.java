package io.slotwright.node.acl;

/** What a connection holds on to, so that a change of the profile reaches it with its next command. */
final class User {
    final String name;
    volatile Profile profile;

    User(String name, Profile profile) {
        this.name = name;
        this.profile = profile;
    }
}
