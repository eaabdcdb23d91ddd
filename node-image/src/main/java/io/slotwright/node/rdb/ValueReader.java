package io.slotwright.node.rdb;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.hash.Hashes;
import io.slotwright.node.type.list.Lists;
import io.slotwright.node.type.set.Sets;
import io.slotwright.node.type.stream.StreamLog;
import io.slotwright.node.type.zset.SortedSets;
import java.io.IOException;

/** Decodes values of every encoding that Redis has used. It reuses its buffers, so it serves one thread. */
final class ValueReader {
    private static final String MODULE_NAME_LETTERS =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
    private static final int MODULE_NAME_LENGTH = 9;
    private static final int PLAIN_NODE = 1;
    private static final int PACKED_NODE = 2;
    private static final int KEPT_BYTES = 1024 * 1024;

    /** A hash field without an expiry, in Redis's encodings and in Valkey's. */
    private static final long NO_EXPIRY = 0;

    private static final long VALKEY_NO_EXPIRY = -1;

    private final ByteSink firstRoom = new ByteSink(64);
    private final ByteSink secondRoom = new ByteSink(64);
    private final Slice firstView = new Slice();
    private final Slice secondView = new Slice();
    private final RdbInput input;
    private final LooseCell cell;

    ValueReader(RdbInput input, LooseCell cell) {
        this.input = input;
        this.cell = cell;
    }

    /** Replaces the cell's value. Returns false for a collection without elements, which cannot be stored. */
    boolean read(int type, int version) throws IOException {
        firstRoom.reset(KEPT_BYTES);
        secondRoom.reset(KEPT_BYTES);
        cell.reset(kindOf(type));
        switch (cell.type()) {
            case STRING -> cell.setBytes(first());
            case LIST -> readList(type);
            case SET -> readSet(type);
            case ZSET -> readSortedSet(type);
            case HASH -> readHash(type, version == Format.VALKEY_9_VERSION);
            case STREAM -> new StreamReader(input, type, StreamLog.of(cell)).read();
        }
        return cell.type() == ValueType.STRING || !cell.isPacked() || cell.length() > 0;
    }

    private ValueType kindOf(int type) throws IOException {
        return switch (type) {
            case Format.STRING -> ValueType.STRING;
            case Format.LIST, Format.LIST_ZIPLIST, Format.LIST_OF_ZIPLISTS, Format.LIST_OF_LISTPACKS -> ValueType.LIST;
            case Format.SET, Format.SET_INTSET, Format.SET_LISTPACK -> ValueType.SET;
            case Format.ZSET_TEXT_SCORES, Format.ZSET, Format.ZSET_ZIPLIST, Format.ZSET_LISTPACK -> ValueType.ZSET;
            case Format.HASH,
                    Format.HASH_ZIPMAP,
                    Format.HASH_ZIPLIST,
                    Format.HASH_LISTPACK,
                    Format.HASH_EXPIRING_EARLY,
                    Format.HASH_LISTPACK_EXPIRING_EARLY,
                    Format.HASH_EXPIRING,
                    Format.HASH_LISTPACK_EXPIRING -> ValueType.HASH;
            case Format.STREAM_1, Format.STREAM_2, Format.STREAM_3 -> ValueType.STREAM;
            case Format.MODULE, Format.MODULE_PRERELEASE -> throw moduleData(input);
            default -> throw new RdbException("value type " + type + " is unknown");
        };
    }

    /** Names the module, whose id is next in the input: nine letters of six bits each, then a version. */
    static RdbException moduleData(RdbInput input) throws IOException {
        long id = input.readLength();
        StringBuilder name = new StringBuilder();
        for (int letter = 1; letter <= MODULE_NAME_LENGTH; letter++) {
            name.append(MODULE_NAME_LETTERS.charAt((int) (id >>> (Long.SIZE - 6 * letter)) & 0x3F));
        }
        return new RdbException("data of the module type " + name + " cannot be held: this server has no modules");
    }

    private Slice first() throws IOException {
        return input.readString(firstRoom, firstView);
    }

    private Slice second() throws IOException {
        return input.readString(secondRoom, secondView);
    }

    private void readList(int type) throws IOException {
        for (int left = type == Format.LIST_ZIPLIST ? 1 : input.readCount(); left > 0; left--) {
            if (type == Format.LIST || (type == Format.LIST_OF_LISTPACKS && isPlainNode())) {
                Lists.addLast(cell, first());
                continue;
            }
            Elements node = type == Format.LIST_OF_LISTPACKS ? new Listpack(first()) : new Ziplist(first());
            while (node.hasNext()) {
                Lists.addLast(cell, node.next());
            }
        }
    }

    private boolean isPlainNode() throws IOException {
        long container = input.readLength();
        RdbException.require(container == PLAIN_NODE || container == PACKED_NODE, "a list node is of an unknown kind");
        return container == PLAIN_NODE;
    }

    private void readSet(int type) throws IOException {
        if (type == Format.SET) {
            for (int left = input.readCount(); left > 0; left--) {
                requireNew(Sets.add(cell, first()));
            }
            return;
        }
        Elements members = type == Format.SET_INTSET ? new Intset(first()) : new Listpack(first());
        while (members.hasNext()) {
            requireNew(Sets.add(cell, members.next()));
        }
    }

    private void readSortedSet(int type) throws IOException {
        if (type == Format.ZSET || type == Format.ZSET_TEXT_SCORES) {
            for (int left = input.readCount(); left > 0; left--) {
                addScored(
                        first(),
                        type == Format.ZSET ? Double.longBitsToDouble(input.readLong()) : input.readTextScore());
            }
            return;
        }
        Elements pairs = type == Format.ZSET_ZIPLIST ? new Ziplist(first()) : new Listpack(first());
        while (pairs.hasNext()) {
            addScored(pairs.next(), Doubles.parseOrNaN(pairs.next()));
        }
    }

    private void addScored(Slice member, double score) throws RdbException {
        RdbException.require(!Double.isNaN(score), "a score is not a number");
        requireNew(Double.isNaN(SortedSets.put(cell, member, score)));
    }

    private void readHash(int type, boolean valkey) throws IOException {
        if (valkey && type > Format.HASH_EXPIRING_EARLY) {
            throw new RdbException("Valkey's value type " + type + " is unknown");
        }
        boolean hasEarliest = type == Format.HASH_EXPIRING || type == Format.HASH_LISTPACK_EXPIRING;
        long earliestMs = hasEarliest ? input.readLong() : 1;
        switch (type) {
            case Format.HASH_ZIPMAP -> readFields(new Zipmap(first()), false);
            case Format.HASH_ZIPLIST -> readFields(new Ziplist(first()), false);
            case Format.HASH_LISTPACK -> readFields(new Listpack(first()), false);
            case Format.HASH_LISTPACK_EXPIRING, Format.HASH_LISTPACK_EXPIRING_EARLY ->
                readFields(new Listpack(first()), true);
            default -> {
                for (int left = input.readCount(); left > 0; left--) {
                    readField(type != Format.HASH, valkey, earliestMs);
                }
            }
        }
    }

    /** Redis puts a field's expiry before it, counting the hash's earliest as 1. Valkey puts the time itself behind. */
    private void readField(boolean expiring, boolean valkey, long earliestMs) throws IOException {
        long sinceEarliest = expiring && !valkey ? input.readLength() : NO_EXPIRY;
        Slice field = first();
        requireNew(Hashes.put(cell, field, second()));
        long valkeyExpiryMs = expiring && valkey ? input.readLong() : VALKEY_NO_EXPIRY;
        if (valkeyExpiryMs != VALKEY_NO_EXPIRY) {
            expire(field, Math.min(valkeyExpiryMs, Hashes.MAX_EXPIRY_MS));
        } else if (sinceEarliest != NO_EXPIRY) {
            expire(field, earliestMs + sinceEarliest - 1);
        }
    }

    private void readFields(Elements elements, boolean expiring) throws RdbException {
        while (elements.hasNext()) {
            Slice field = expiring ? elements.next().copy() : elements.next();
            requireNew(Hashes.put(cell, field, elements.next()));
            long expiresAtMs = expiring ? elements.nextLong() : NO_EXPIRY;
            if (expiresAtMs != NO_EXPIRY) {
                expire(field, expiresAtMs);
            }
        }
    }

    private void expire(Slice field, long expiresAtMs) throws RdbException {
        RdbException.require(
                expiresAtMs >= 0 && expiresAtMs <= Hashes.MAX_EXPIRY_MS, "a field's expiry is out of range");
        Hashes.setExpiry(cell, field, expiresAtMs);
    }

    private static void requireNew(boolean added) throws RdbException {
        RdbException.require(added, "a member or field appears twice");
    }
}
