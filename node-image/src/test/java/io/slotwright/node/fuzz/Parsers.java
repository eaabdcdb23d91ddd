package io.slotwright.node.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import io.slotwright.node.cluster.MalformedPacketException;
import io.slotwright.node.cluster.Message;
import io.slotwright.node.cluster.PacketCodec;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.ConfigException;
import io.slotwright.node.config.ConfigReader;
import io.slotwright.node.config.Directive;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.rdb.Dumps;
import io.slotwright.node.rdb.Parcel;
import io.slotwright.node.rdb.RdbInput;
import io.slotwright.node.rdb.RdbReader;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.ProtocolException;
import io.slotwright.node.resp.RequestParser;
import io.slotwright.node.script.lua.Abort;
import io.slotwright.node.script.lua.Closure;
import io.slotwright.node.script.lua.Compiler;
import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import io.slotwright.node.script.stdlib.LibraryState;
import io.slotwright.node.script.stdlib.StandardLibrary;
import io.slotwright.node.server.Server;
import io.slotwright.node.store.Cell;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Feeds bytes to each parser. Any exception but the parser's own refusal is a finding. */
final class Parsers {
    private static final int DUMP_FOOTER_BYTES = 10;
    /** These name files, and the fuzzer must choose none. */
    private static final Set<String> FILE_OPTIONS = Set.of("include", "logfile", "pidfile", "dir", "link-secret-file");

    private static final Table GLOBALS = StandardLibrary.globals().freeze();

    private Parsers() {}

    /** How the bytes are cut into reads must make no difference. */
    static void resp(byte[] input) {
        for (boolean authenticated : List.of(true, false)) {
            List<String> whole = requests(input, input.length, authenticated);
            List<String> inPieces = requests(input, 1 + input.length % 7, authenticated);
            require(whole.equals(inPieces), "read at once " + whole + ", in pieces " + inPieces);
        }
    }

    private static List<String> requests(byte[] input, int bytesPerRead, boolean authenticated) {
        RequestParser parser = new RequestParser();
        parser.setLimits(1 << 29, authenticated);
        List<String> seen = new ArrayList<>();
        Args words = new Args();
        try {
            for (int start = 0, end = 0; end < input.length; ) {
                end = Math.min(input.length, end + bytesPerRead);
                for (int next;
                        (next = parser.parse(input, start, end, words)) != RequestParser.INCOMPLETE;
                        start = next) {
                    require(next > start && next <= end, "a request ends at " + next);
                    seen.add(IntStream.range(0, words.count())
                            .mapToObj(words::text)
                            .toList()
                            .toString());
                }
            }
        } catch (ProtocolException refusal) {
            seen.add(refusal.getMessage());
        }
        return seen;
    }

    static void bus(byte[] input) {
        if (input.length < PacketCodec.PREFIX_BYTES) {
            return;
        }
        try {
            // The length is made right, since a link only ever decodes as many bytes as were announced.
            ByteBuffer packet = ByteBuffer.wrap(input.clone()).putInt(4, input.length);
            PacketCodec.packetLength(packet.duplicate());
            Message message = PacketCodec.decode(packet);
            if (message != null) {
                PacketCodec.encode(message);
            }
            PacketCodec.packetLength(ByteBuffer.wrap(input));
        } catch (MalformedPacketException refusal) {
            requireReason(refusal);
        }
    }

    static void rdb(byte[] input) {
        try {
            RdbReader.read(new RdbInput(new ByteArrayInputStream(input)), record -> requireSound(record.value()));
        } catch (IOException refusal) {
            requireReason(refusal);
        }
    }

    /** The checksum is not asked for, since anyone can compute one. */
    static void restore(byte[] input) {
        Dumps.isIntact(Slice.of(input));
        try {
            if (input.length >= DUMP_FOOTER_BYTES) {
                requireSound(Dumps.read(Slice.of(input)));
            }
        } catch (IOException refusal) {
            requireReason(refusal);
        }
        try {
            if (input.length >= DUMP_FOOTER_BYTES) {
                Parcel.open(Slice.of(input), input.length).forEach(item -> requireSound(item.value()));
            }
        } catch (IOException refusal) {
            requireReason(refusal);
        }
    }

    /** A value that was let in must survive being saved and loaded, or it would poison every later snapshot. */
    private static void requireSound(Cell value) {
        ByteSink saved = new ByteSink(64);
        Dumps.write(value, true, saved);
        try {
            Dumps.read(Slice.of(saved.toBytes()));
        } catch (IOException e) {
            throw new AssertionError("an accepted value cannot be loaded again", e);
        }
    }

    /** Making a server checks every option, and opens no file or socket. */
    static void config(byte[] input) {
        String text = new String(input, ISO_8859_1);
        if (text.lines().map(Words::split).anyMatch(Parsers::namesFile)) {
            return;
        }
        try {
            ConfigReader reader = new ConfigReader();
            reader.readText(text + "\nloglevel warning\nlog-format plain", "fuzz.conf");
            Engine engine = new Server(new Config(null, reader.directives()), false).engine();
            engine.config().matching("*");
        } catch (ConfigException refusal) {
            requireReason(refusal);
            require(refusal.getMessage().lines().count() == 1, "a value broke out of " + refusal.getMessage());
        }
    }

    private static boolean namesFile(List<String> words) {
        return words != null && !words.isEmpty() && FILE_OPTIONS.contains(Directive.canonicalName(words.getFirst()));
    }

    /** Compiles it, and runs it for a few thousand steps without the redis library. */
    static void lua(byte[] input) {
        LibraryState host = new LibraryState(GLOBALS) {
            @Override
            public void poll() {
                throw new Abort("enough");
            }
        };
        try {
            new Machine(host, StandardLibrary.STRING_METATABLE)
                    .call(new Closure(Compiler.compile(Values.copyOf(input, 0, input.length), "@fuzz"), GLOBALS));
        } catch (LuaFault refusal) {
            require(refusal.getMessage() != null, "an error has no text");
        }
    }

    private static void requireReason(Exception refusal) {
        require(
                refusal.getMessage() != null && !refusal.getMessage().isBlank(),
                "a refusal gives no reason: " + refusal);
    }

    private static void require(boolean condition, String problem) {
        if (!condition) {
            throw new AssertionError(problem);
        }
    }
}
