package io.slotwright.node.type.hyperloglog;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.store.Cell;
import java.util.StringJoiner;

/**
 * Registers as runs. A client can store any bytes under the header, so every walk checks its bounds.
 *
 * <pre>
 * 00xxxxxx           1 to 64 zeros
 * 01xxxxxx yyyyyyyy  1 to 16384 zeros
 * 1vvvvvxx           1 to 4 registers of the value 1 to 32
 * </pre>
 */
final class SparseRegisters {
    enum Outcome {
        UNCHANGED,
        RAISED,
        DOES_NOT_FIT
    }

    private static final int LONG_ZEROS = 0x40;
    private static final int VALUES = 0x80;
    private static final int MAX_SHORT_ZEROS = 64;
    private static final int MAX_VALUE = 32;
    private static final int MAX_VALUE_RUN = 4;
    private static final int MAX_SPLIT_BYTES = 5;
    /** Redis looks this far for runs to join after a change; looking as far gives the same bytes. */
    private static final int JOIN_STEPS = 5;

    private SparseRegisters() {}

    static void appendEmpty(Cell sketch) {
        sketch.resize(HyperLogLog.HEADER_BYTES + 2);
        writeRun(sketch.array(), sketch.offset() + HyperLogLog.HEADER_BYTES, 0, HyperLogLog.REGISTERS);
    }

    static Outcome raise(Cell sketch, int register, int value, long maxBytes) {
        if (value > MAX_VALUE) {
            return Outcome.DOES_NOT_FIT;
        }
        byte[] array = sketch.array();
        int offset = sketch.offset();
        int end = offset + sketch.length();
        int at = offset + HyperLogLog.HEADER_BYTES;
        int previous = at;
        int first = 0;
        int run = runAt(array, at, end);
        while (first + run <= register) {
            first += run;
            previous = at;
            at += widthOf(array[at]);
            run = runAt(array, at, end);
        }
        int held = valueOf(array[at]);
        if (held >= value) {
            return Outcome.UNCHANGED;
        }
        byte[] split = new byte[MAX_SPLIT_BYTES];
        int length = writeRun(split, 0, held, register - first);
        length = writeRun(split, writeRun(split, length, value, 1), held, first + run - register - 1);
        int replaced = widthOf(array[at]);
        if (length > replaced && sketch.length() + length - replaced > maxBytes) {
            return Outcome.DOES_NOT_FIT;
        }
        sketch.splice(at - offset, replaced, length);
        System.arraycopy(split, 0, sketch.array(), sketch.offset() + at - offset, length);
        joinRuns(sketch, previous - offset);
        return Outcome.RAISED;
    }

    private static void joinRuns(Cell sketch, int from) {
        int position = from;
        for (int step = 0; step < JOIN_STEPS && position + 1 < sketch.length(); step++) {
            byte[] array = sketch.array();
            int at = sketch.offset() + position;
            int value = valueOf(array[at]);
            int joined = valueRun(array[at]) + valueRun(array[at + 1]);
            if (value > 0 && valueOf(array[at + 1]) == value && joined <= MAX_VALUE_RUN) {
                writeRun(array, at, value, joined);
                sketch.splice(position + 1, 1, 0);
            } else {
                position += widthOf(array[at]);
            }
        }
    }

    static void mergeInto(Cell sketch, byte[] registers) {
        byte[] array = sketch.array();
        int end = sketch.offset() + sketch.length();
        int first = 0;
        for (int at = sketch.offset() + HyperLogLog.HEADER_BYTES; at < end; at += widthOf(array[at])) {
            int next = first + runAt(array, at, end);
            if (next > registers.length) {
                throw corrupt();
            }
            int value = valueOf(array[at]);
            for (int register = first; value > 0 && register < next; register++) {
                registers[register] = (byte) Math.max(registers[register], value);
            }
            first = next;
        }
        if (first != registers.length) {
            throw corrupt();
        }
    }

    static String describe(Cell sketch) {
        byte[] array = sketch.array();
        int end = sketch.offset() + sketch.length();
        StringJoiner text = new StringJoiner(" ");
        for (int at = sketch.offset() + HyperLogLog.HEADER_BYTES; at < end; at += widthOf(array[at])) {
            String zeros = widthOf(array[at]) == 1 ? "z:" : "Z:";
            text.add((valueOf(array[at]) == 0 ? zeros : "v:" + valueOf(array[at]) + ",") + runAt(array, at, end));
        }
        return text.toString();
    }

    private static int writeRun(byte[] array, int at, int value, int run) {
        if (run == 0) {
            return at;
        } else if (value > 0) {
            array[at] = (byte) (VALUES | (value - 1) << 2 | (run - 1));
        } else if (run <= MAX_SHORT_ZEROS) {
            array[at] = (byte) (run - 1);
        } else {
            array[at] = (byte) (LONG_ZEROS | (run - 1) >>> Byte.SIZE);
            array[at + 1] = (byte) (run - 1);
        }
        return at + widthOf(array[at]);
    }

    private static int runAt(byte[] array, int at, int end) {
        if (at >= end || at + widthOf(array[at]) > end) {
            throw corrupt();
        }
        byte opcode = array[at];
        if (opcode < 0) {
            return valueRun(opcode);
        }
        return 1 + (opcode < LONG_ZEROS ? opcode : (opcode - LONG_ZEROS) << Byte.SIZE | (array[at + 1] & 0xFF));
    }

    private static int valueRun(byte opcode) {
        return (opcode & (MAX_VALUE_RUN - 1)) + 1;
    }

    private static int valueOf(byte opcode) {
        return opcode < 0 ? (opcode >>> 2 & (MAX_VALUE - 1)) + 1 : 0;
    }

    private static int widthOf(byte opcode) {
        return opcode >= LONG_ZEROS ? 2 : 1;
    }

    private static CommandException corrupt() {
        return new CommandException("INVALIDOBJ Corrupted HLL object detected");
    }
}
