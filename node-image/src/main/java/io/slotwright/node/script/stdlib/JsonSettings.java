package io.slotwright.node.script.stdlib;

/** The options of {@code cjson}, with its defaults. */
final class JsonSettings {
    /** Also the highest that a script may set: the codec recurses on the thread's stack. */
    static final int MAX_DEPTH = 1000;

    int encodeDepth = MAX_DEPTH;
    int decodeDepth = MAX_DEPTH;
    int precision = 14;
    int sparseRatio = 2;
    int sparseSafe = 10;
    boolean sparseAsObject;
    boolean keepBuffer = true;
    boolean encodeInvalidNumbers;
    boolean invalidNumbersAsNull;
    boolean decodeInvalidNumbers = true;
}
