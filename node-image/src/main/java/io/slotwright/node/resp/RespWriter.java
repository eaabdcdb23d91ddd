package io.slotwright.node.resp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Longs;
import java.util.function.Consumer;

/** Encodes replies, and commands, into a growing buffer. Not thread-safe. */
public final class RespWriter implements Reply {
    private static final int MAX_HEADER_BYTES = Longs.MAX_DIGITS + 3;
    /** What a bulk string takes beside its bytes, at most. */
    public static final int MAX_BULK_FRAME_BYTES = MAX_HEADER_BYTES + 2;

    /** For each small number, its digits and the end of the line, to be written in one step. */
    private static final long[] NUMBER_LINES = numberLines(1000);

    private static final short LINE_END = '\n' << Byte.SIZE | '\r';
    private static final byte[] OK = "+OK\r\n".getBytes(ISO_8859_1);

    private final ByteSink sink;
    private final byte[] digits = new byte[MAX_HEADER_BYTES];
    private int protocol;

    public RespWriter(int protocol) {
        this(new ByteSink(64), protocol);
    }

    public RespWriter(ByteSink sink, int protocol) {
        this.sink = sink;
        this.protocol = protocol;
    }

    private static long[] numberLines(int count) {
        long[] lines = new long[count];
        for (int number = 0; number < count; number++) {
            byte[] line = new byte[Long.BYTES];
            endLine(line, Longs.write(number, line, 0));
            lines[number] = LittleEndian.getLong(line, 0);
        }
        return lines;
    }

    public static byte[] encode(int protocol, Consumer<Reply> content) {
        RespWriter writer = new RespWriter(protocol);
        content.accept(writer);
        return writer.sink.toBytes();
    }

    /** A command as a client sends it. The words are those of {@link Args#of}. */
    public static byte[] encodeCommand(Object... words) {
        RespWriter writer = new RespWriter(2);
        writer.command(Args.of(words));
        return writer.sink.toBytes();
    }

    public ByteSink sink() {
        return sink;
    }

    public void setProtocol(int version) {
        protocol = version;
    }

    public void command(Args args) {
        array(args.count());
        for (int i = 0; i < args.count(); i++) {
            bulk(args.get(i));
        }
    }

    @Override
    public int protocol() {
        return protocol;
    }

    @Override
    public void ok() {
        sink.put(OK);
    }

    @Override
    public void simple(String text) {
        line('+', text);
    }

    @Override
    public void error(String codeAndText) {
        line('-', codeAndText);
    }

    @Override
    public void integer(long value) {
        header(':', value);
    }

    @Override
    public void bulk(byte[] array, int offset, int length) {
        blob('$', array, offset, length);
    }

    @Override
    public void bulk(long value) {
        bulk(digits, 0, Longs.write(value, digits, 0));
    }

    @Override
    public void nil() {
        nil('$');
    }

    @Override
    public void nilArray() {
        nil('*');
    }

    private void nil(char olderType) {
        if (protocol == 2) {
            header(olderType, -1);
        } else {
            line('_', "");
        }
    }

    @Override
    public void array(int size) {
        header('*', size);
    }

    @Override
    public void map(int pairs) {
        header(protocol == 2 ? '*' : '%', protocol == 2 ? pairs * 2L : pairs);
    }

    @Override
    public void set(int size) {
        header(protocol == 2 ? '*' : '~', size);
    }

    @Override
    public void push(int size) {
        header(protocol == 2 ? '*' : '>', size);
    }

    @Override
    public void decimal(double value) {
        if (!Doubles.printsAsLong(value)) {
            textOfType(',', Doubles.format(value));
        } else if (protocol == 2) {
            bulk((long) value);
        } else {
            header(',', (long) value);
        }
    }

    @Override
    public void bool(boolean value) {
        if (protocol == 2) {
            integer(value);
        } else {
            line('#', value ? "t" : "f");
        }
    }

    @Override
    public void bigNumber(String number) {
        textOfType('(', number);
    }

    private void textOfType(char type, String text) {
        if (protocol == 2) {
            bulk(text);
        } else {
            line(type, text);
        }
    }

    @Override
    public void verbatim(String format, String text) {
        byte[] bytes = (protocol == 2 ? text : (format + "   ").substring(0, 3) + ":" + text).getBytes(ISO_8859_1);
        blob(protocol == 2 ? '$' : '=', bytes, 0, bytes.length);
    }

    @Override
    public int begin() {
        return sink.length();
    }

    @Override
    public void endArray(int mark, int size) {
        insertHeader(mark, '*', size);
    }

    @Override
    public void endMap(int mark, int pairs) {
        insertHeader(mark, protocol == 2 ? '*' : '%', protocol == 2 ? pairs * 2L : pairs);
    }

    @Override
    public void endSet(int mark, int size) {
        insertHeader(mark, protocol == 2 ? '*' : '~', size);
    }

    private void insertHeader(int mark, char type, long size) {
        int width = writeHeader(digits, 0, type, size);
        byte[] array = sink.reserve(width);
        System.arraycopy(array, mark, array, mark + width, sink.length() - mark);
        System.arraycopy(digits, 0, array, mark, width);
        sink.setLength(sink.length() + width);
    }

    private void header(char type, long value) {
        sink.setLength(writeHeader(sink.reserve(MAX_HEADER_BYTES), sink.length(), type, value));
    }

    private void blob(char type, byte[] source, int offset, int length) {
        byte[] array = sink.reserve(MAX_BULK_FRAME_BYTES + length);
        sink.setLength(writeBlob(array, sink.length(), type, source, offset, length));
    }

    /** For a loop that keeps its own place in room that it has reserved. Returns the offset after the string. */
    public static int writeBulk(byte[] array, int start, byte[] source, int offset, int length) {
        return writeBlob(array, start, '$', source, offset, length);
    }

    private static int writeBlob(byte[] array, int start, char type, byte[] source, int offset, int length) {
        int at = writeHeader(array, start, type, length);
        System.arraycopy(source, offset, array, at, length);
        return endLine(array, at + length);
    }

    private void line(char type, String text) {
        byte[] array = sink.reserve(text.length() + 3);
        int at = sink.length();
        array[at++] = (byte) type;
        for (int i = 0; i < text.length(); i++) {
            char value = text.charAt(i);
            array[at++] = (byte) (value == '\r' || value == '\n' ? ' ' : value > 0xFF ? '?' : value);
        }
        sink.setLength(endLine(array, at));
    }

    private static int writeHeader(byte[] array, int offset, char type, long value) {
        int at = offset;
        array[at++] = (byte) type;
        if (value < 0 || value >= NUMBER_LINES.length) {
            return endLine(array, Longs.write(value, array, at));
        }
        LittleEndian.putLong(array, at, NUMBER_LINES[(int) value]);
        return at + (value < 10 ? 3 : value < 100 ? 4 : 5);
    }

    private static int endLine(byte[] array, int at) {
        LittleEndian.putShort(array, at, LINE_END);
        return at + 2;
    }
}
