package io.slotwright.node.type;

import io.slotwright.node.base.Slice;
import java.util.Arrays;

/** An element of a large collection is one byte array: the length of its name, the name, then its payload. */
public final class Items {
    private Items() {}

    /** The caller fills in the payload, which is the last bytes of the array. */
    public static byte[] create(Slice name, int payloadBytes) {
        byte[] item = new byte[Varint.stringWidth(name) + payloadBytes];
        Varint.writeString(item, 0, name);
        return item;
    }

    public static Slice name(byte[] item, Slice view) {
        Varint.readString(item, 0, view);
        return view;
    }

    public static Slice payload(byte[] item, Slice view) {
        int start = Varint.readString(item, 0, view);
        return view.wrap(item, start, item.length - start);
    }

    static boolean isNamed(byte[] item, Slice name) {
        int length = (int) Varint.read(item, 0);
        return name.contentEquals(item, Varint.width(length), length);
    }

    /** Orders two items by name, as memcmp does. */
    public static int compare(byte[] left, byte[] right) {
        int leftLength = (int) Varint.read(left, 0);
        int rightLength = (int) Varint.read(right, 0);
        int leftStart = Varint.width(leftLength);
        int rightStart = Varint.width(rightLength);
        return Arrays.compareUnsigned(
                left, leftStart, leftStart + leftLength, right, rightStart, rightStart + rightLength);
    }
}
