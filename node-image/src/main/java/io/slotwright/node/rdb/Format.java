package io.slotwright.node.rdb;

/** The numbers of the RDB format. */
final class Format {
    /** What Redis 7.0 reads, and so what we write. */
    static final int VERSION = 10;

    /** The first with hash field expiry, named only by a DUMP that needs it, and the newest of Redis's that we read. */
    static final int FIELD_EXPIRY_VERSION = 12;

    static final int OLDEST_VERSION = 1;
    static final int FIRST_CHECKSUM_VERSION = 5;
    static final int VALKEY_9_VERSION = 80;

    static final int STRING = 0;
    static final int LIST = 1;
    static final int SET = 2;
    static final int ZSET_TEXT_SCORES = 3;
    static final int HASH = 4;
    static final int ZSET = 5;
    static final int MODULE_PRERELEASE = 6;
    static final int MODULE = 7;
    static final int HASH_ZIPMAP = 9;
    static final int LIST_ZIPLIST = 10;
    static final int SET_INTSET = 11;
    static final int ZSET_ZIPLIST = 12;
    static final int HASH_ZIPLIST = 13;
    static final int LIST_OF_ZIPLISTS = 14;
    static final int STREAM_1 = 15;
    static final int HASH_LISTPACK = 16;
    static final int ZSET_LISTPACK = 17;
    static final int LIST_OF_LISTPACKS = 18;
    static final int STREAM_2 = 19;
    static final int SET_LISTPACK = 20;
    static final int STREAM_3 = 21;

    /** In Valkey's files a hash with field expiry; in Redis's a pre-release form of one, laid out differently. */
    static final int HASH_EXPIRING_EARLY = 22;

    static final int HASH_LISTPACK_EXPIRING_EARLY = 23;
    static final int HASH_EXPIRING = 24;
    static final int HASH_LISTPACK_EXPIRING = 25;

    static final int SLOT_IMPORT = 243;
    static final int SLOT_INFO = 244;
    static final int FUNCTION = 245;
    static final int FUNCTION_PRERELEASE = 246;
    static final int MODULE_AUX = 247;
    static final int IDLE = 248;
    static final int FREQUENCY = 249;
    static final int AUX = 250;
    static final int RESIZE_DATABASE = 251;
    static final int EXPIRY_MS = 252;
    static final int EXPIRY_SECONDS = 253;
    static final int SELECT_DATABASE = 254;
    static final int END = 255;

    static final int LENGTH_14_BITS = 0x40;
    static final int LENGTH_32_BITS = 0x80;
    static final int LENGTH_64_BITS = 0x81;
    static final int STRING_INT8 = 0xC0;
    static final int STRING_INT16 = 0xC1;
    static final int STRING_INT32 = 0xC2;
    static final int STRING_LZF = 0xC3;

    private Format() {}

    static boolean isReadable(int version) {
        return (version >= OLDEST_VERSION && version <= FIELD_EXPIRY_VERSION) || version == VALKEY_9_VERSION;
    }
}
