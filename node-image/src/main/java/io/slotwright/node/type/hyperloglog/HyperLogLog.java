package io.slotwright.node.type.hyperloglog;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import java.util.Arrays;

/**
 * The operations on a string that holds a sketch of 16384 registers. A 16-byte header has the magic "HYLL", the
 * encoding, and the last count with a bit that marks it stale. Then come either {@link SparseRegisters}, or six bits for
 * each register, lowest bit first.
 */
public final class HyperLogLog {
    public static final int REGISTERS = 1 << Murmur.INDEX_BITS;

    static final int HEADER_BYTES = 16;

    private static final byte[] MAGIC = {'H', 'Y', 'L', 'L'};
    private static final int ENCODING = 4;
    private static final int CACHED_COUNT = 8;
    private static final byte DENSE = 0;
    private static final byte SPARSE = 1;
    private static final int REGISTER_BITS = 6;
    private static final int REGISTER_MASK = (1 << REGISTER_BITS) - 1;
    private static final int DENSE_BYTES = HEADER_BYTES + REGISTERS * REGISTER_BITS / Byte.SIZE;

    private HyperLogLog() {}

    public static void initialize(Cell sketch) {
        sketch.setBytes(Slice.of(Arrays.copyOf(MAGIC, HEADER_BYTES)));
        sketch.array()[sketch.offset() + ENCODING] = SPARSE;
        SparseRegisters.appendEmpty(sketch);
    }

    /** Refuses a string that is no sketch. The other methods expect this check to have passed. */
    public static void validate(Cell sketch) {
        byte[] array = sketch.array();
        int offset = sketch.offset();
        boolean valid = sketch.length() >= HEADER_BYTES
                && Arrays.equals(array, offset, offset + MAGIC.length, MAGIC, 0, MAGIC.length)
                && (array[offset + ENCODING] == SPARSE || (isDense(sketch) && sketch.length() == DENSE_BYTES));
        if (!valid) {
            throw new CommandException("WRONGTYPE Key is not a valid HyperLogLog string value.");
        }
    }

    public static boolean isDense(Cell sketch) {
        return sketch.array()[sketch.offset() + ENCODING] == DENSE;
    }

    /** Returns whether a register changed. */
    public static boolean add(Cell sketch, Slice element, long maxSparseBytes) {
        long hash = Murmur.hash(element);
        return raise(sketch, Murmur.register(hash), Murmur.rank(hash), maxSparseBytes);
    }

    /** Sets a register to a value unless it holds as much already, and returns whether it changed. */
    public static boolean raise(Cell sketch, int register, int value, long maxSparseBytes) {
        if (!isDense(sketch)) {
            SparseRegisters.Outcome outcome = SparseRegisters.raise(sketch, register, value, maxSparseBytes);
            if (outcome != SparseRegisters.Outcome.DOES_NOT_FIT) {
                return outcome == SparseRegisters.Outcome.RAISED;
            }
            makeDense(sketch);
        }
        int start = sketch.offset() + HEADER_BYTES;
        boolean higher = value > denseRegister(sketch.array(), start, register);
        if (higher) {
            setDenseRegister(sketch.array(), start, register, value);
        }
        return higher;
    }

    public static void makeDense(Cell sketch) {
        if (isDense(sketch)) {
            return;
        }
        byte[] registers = registers(sketch);
        sketch.resize(DENSE_BYTES);
        byte[] array = sketch.array();
        int offset = sketch.offset();
        array[offset + ENCODING] = DENSE;
        for (int register = 0; register < REGISTERS; register++) {
            setDenseRegister(array, offset + HEADER_BYTES, register, registers[register]);
        }
    }

    public static byte[] registers(Cell sketch) {
        byte[] registers = new byte[REGISTERS];
        mergeInto(sketch, registers);
        return registers;
    }

    /** Raises each of the given registers to that of the sketch. */
    public static void mergeInto(Cell sketch, byte[] registers) {
        if (!isDense(sketch)) {
            SparseRegisters.mergeInto(sketch, registers);
            return;
        }
        byte[] array = sketch.array();
        int start = sketch.offset() + HEADER_BYTES;
        for (int register = 0; register < REGISTERS; register++) {
            registers[register] = (byte) Math.max(registers[register], denseRegister(array, start, register));
        }
    }

    /** The opcodes of a sparse sketch as text. */
    public static String describeSparse(Cell sketch) {
        return SparseRegisters.describe(sketch);
    }

    /** Negative if it is stale. */
    public static long cachedCount(Cell sketch) {
        return LittleEndian.getLong(sketch.array(), sketch.offset() + CACHED_COUNT);
    }

    public static void setCachedCount(Cell sketch, long count) {
        LittleEndian.putLong(sketch.array(), sketch.offset() + CACHED_COUNT, count);
    }

    public static void markCountStale(Cell sketch) {
        setCachedCount(sketch, cachedCount(sketch) | Long.MIN_VALUE);
    }

    private static int denseRegister(byte[] array, int start, int register) {
        int at = start + register * REGISTER_BITS / Byte.SIZE;
        int shift = register * REGISTER_BITS % Byte.SIZE;
        int spill = shift > Byte.SIZE - REGISTER_BITS ? array[at + 1] << Byte.SIZE : 0;
        return ((array[at] & 0xFF) | spill) >>> shift & REGISTER_MASK;
    }

    private static void setDenseRegister(byte[] array, int start, int register, int value) {
        int at = start + register * REGISTER_BITS / Byte.SIZE;
        int shift = register * REGISTER_BITS % Byte.SIZE;
        array[at] = (byte) ((array[at] & ~(REGISTER_MASK << shift)) | value << shift);
        if (shift > Byte.SIZE - REGISTER_BITS) {
            int done = Byte.SIZE - shift;
            array[at + 1] = (byte) ((array[at + 1] & ~(REGISTER_MASK >>> done)) | value >>> done);
        }
    }
}
