package io.slotwright.e2e.clients;

/** An application that works in rounds until it is stopped, and then checks that all it was promised is there. */
interface Job extends AutoCloseable {
    /** Fails the test if the application has failed. */
    long rounds();

    /** Does not wait. */
    void stop();

    void check();

    @Override
    void close();
}
