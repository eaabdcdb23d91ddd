package io.slotwright.node.rdb;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class FormatTest {
    private static byte[] rdb(String magic, Consumer<RdbOutput> body) {
        ByteSink sink = new ByteSink(0);
        sink.put(Slice.of(magic));
        RdbOutput output = new RdbOutput(sink, () -> {});
        body.accept(output);
        output.writeByte(Format.END);
        output.writeLong(Crc64.update(0, sink.array(), 0, sink.length()));
        return sink.toBytes();
    }

    private static byte[] withKey(int type, Consumer<RdbOutput> value) {
        return rdb("REDIS0010", output -> {
            output.writeByte(type);
            output.writeString(Slice.of("the key"));
            value.accept(output);
        });
    }

    private static void assertRefused(byte[] rdb, String... words) {
        assertThatThrownBy(() -> RdbReader.read(new RdbInput(new ByteArrayInputStream(rdb)), record -> {}))
                .isInstanceOf(RdbException.class)
                .hasMessageContainingAll(words);
    }

    @Test
    void theChecksumHasItsPublishedCheckValue() {
        assertThat(Crc64.update(0, "123456789".getBytes(UTF_8), 0, 9)).isEqualTo(0xe9c6d914c4b8d9caL);
    }

    @Test
    void theChecksumOfAnyLengthIsThatOfItsBytesOneByOne() {
        byte[] bytes = new byte[100];
        new Random(1).nextBytes(bytes);
        long oneByOne = 0;
        for (int length = 1; length < bytes.length; length++) {
            oneByOne = Crc64.update(oneByOne, bytes, length, 1);
            assertThat(Crc64.update(0, bytes, 1, length)).isEqualTo(oneByOne);
        }
    }

    @Test
    void stringsOfEveryFormReadBack() throws IOException {
        Random random = new Random(1);
        List<String> strings = new ArrayList<>(List.of(
                "",
                "0",
                "-0",
                "007",
                "127",
                "128",
                "-129",
                "32768",
                "-2147483648",
                "2147483648",
                "x".repeat(3_000_000)));
        for (int i = 0; i < 500; i++) {
            StringBuilder text = new StringBuilder();
            random.ints(random.nextInt(1 << random.nextInt(17)), 0, 1 + random.nextInt(256))
                    .forEach(value -> text.append((char) value));
            strings.add(text.toString());
        }
        ByteSink sink = new ByteSink(0);
        RdbOutput output = new RdbOutput(sink, () -> {});
        output.compressWith(new Lzf());
        strings.forEach(text -> output.writeString(Slice.of(text)));

        RdbInput input = new RdbInput(new ByteArrayInputStream(sink.toBytes()));
        for (String text : strings) {
            assertThat(input.readString().text()).isEqualTo(text);
        }
        assertThat(input.checksum()).isEqualTo(Crc64.update(0, sink.array(), 0, sink.length()));
    }

    @Test
    void listpackElementsOfEveryWidthReadBack() throws IOException {
        List<String> elements = new ArrayList<>();
        for (int bits = 0; bits < Long.SIZE; bits++) {
            long power = 1L << bits;
            LongStream.of(power, power - 1, -power, -power - 1).forEach(value -> elements.add(Long.toString(value)));
        }
        IntStream.of(0, 63, 64, 125, 126, 4095, 4096, 16_377, 16_378, 16_379).forEach(n -> elements.add("e".repeat(n)));
        ListpackBuilder builder = new ListpackBuilder();
        builder.begin();
        elements.forEach(element -> builder.add(Slice.of(element)));

        Listpack listpack = new Listpack(builder.finish());
        for (String element : elements) {
            assertThat(listpack.next().text()).isEqualTo(element);
        }
        assertThat(listpack.hasNext()).isFalse();
    }

    @Test
    void aModuleValueIsRefusedByName() {
        assertRefused(
                withKey(Format.MODULE, output -> output.writeLength(0x45e25238df912c03L)), "\"the key\"", "ReJSON-RL");
    }

    @Test
    void whatIsNewerThanWeKnowIsRefused() {
        assertRefused(rdb("REDIS0013", output -> {}), "version 13");
        assertRefused(rdb("VALKEY081", output -> {}), "version 81");
        assertRefused(withKey(26, output -> {}), "\"the key\"", "type 26");
    }

    @Test
    void aChangedByteFailsTheChecksum() {
        byte[] rdb = withKey(Format.STRING, output -> output.writeString(Slice.of("value")));
        rdb[rdb.length - 10] ^= 1;

        assertRefused(rdb, "checksum");
    }

    @Test
    void claimedSizesAllocateNothing() {
        var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();

        assertRefused(withKey(Format.STRING, output -> output.writeLength(1 << 30)), "ends too early");
        assertRefused(withKey(Format.STRING, output -> output.writeLength(1L << 40)), "limit of 1 GB");
        assertRefused(withKey(Format.LIST, output -> output.writeLength(Integer.MAX_VALUE)), "\"the key\"");
        assertRefused(
                withKey(Format.STRING, output -> {
                    output.writeByte(Format.STRING_LZF);
                    output.writeLength(4);
                    output.writeLength(1 << 30);
                }),
                "impossible length");

        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(128L << 20);
    }

    @Test
    void aRepeatedMemberIsRefused() {
        assertRefused(
                withKey(Format.SET, output -> {
                    output.writeLength(2);
                    output.writeString(Slice.of("a"));
                    output.writeString(Slice.of("a"));
                }),
                "appears twice");
    }
}
