package io.slotwright.node.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.CoreOptions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The contents of the configured files at one moment. Equal contents need no reload. */
record PemFiles(Pair server, Pair client, List<Text> authorities) {
    private static final int MAX_FILE_BYTES = 4 << 20;

    /** A file's contents, and the option and path by which an error names it. */
    record Text(String origin, String contents) {
        CommandException error(GeneralSecurityException cause) {
            return CommandException.error(origin + ": " + cause.getMessage());
        }

        List<X509Certificate> certificates() {
            try {
                return Pem.certificates(contents);
            } catch (GeneralSecurityException e) {
                throw error(e);
            }
        }

        @Override
        public String toString() {
            return origin;
        }
    }

    /** A certificate chain and its key. */
    record Pair(Text chain, Text key, Setting<String> passphrase) {}

    /** Throws a CommandException that names the option. */
    static PemFiles read(TlsOptions options, CoreOptions core) {
        Pair server = readPair(options.server(), core);
        Pair client = options.client().isGiven() ? readPair(options.client(), core) : server;
        List<Text> authorities = new ArrayList<>();
        if (!options.authorityFile().get().isEmpty()) {
            authorities.add(readFile(options.authorityFile(), core));
        }
        if (!options.authorityFolder().get().isEmpty()) {
            authorities.addAll(readFolder(options.authorityFolder(), core));
        }
        return new PemFiles(server, client, authorities);
    }

    private static Pair readPair(TlsOptions.Identity identity, CoreOptions core) {
        return new Pair(
                readFile(identity.certificateFile(), core), readFile(identity.keyFile(), core), identity.passphrase());
    }

    private static List<Text> readFolder(Setting<String> option, CoreOptions core) {
        Path folder = core.resolve(option.get());
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(Files::isRegularFile)
                    .sorted()
                    .map(file -> readFile(option.name(), file))
                    .filter(text -> text.contents.contains("-----BEGIN CERTIFICATE-----"))
                    .toList();
        } catch (IOException e) {
            throw unreadable(option.name() + " " + folder, e);
        }
    }

    private static Text readFile(Setting<String> option, CoreOptions core) {
        if (option.get().isEmpty()) {
            throw CommandException.error("TLS needs " + option.name());
        }
        return readFile(option.name(), core.resolve(option.get()));
    }

    private static Text readFile(String option, Path file) {
        String origin = option + " " + file;
        try (InputStream input = Files.newInputStream(file)) {
            byte[] bytes = input.readNBytes(MAX_FILE_BYTES + 1);
            if (bytes.length > MAX_FILE_BYTES) {
                throw CommandException.error(origin + ": it is larger than " + MAX_FILE_BYTES + " bytes");
            }
            return new Text(origin, new String(bytes, ISO_8859_1));
        } catch (IOException e) {
            throw unreadable(origin, e);
        }
    }

    private static CommandException unreadable(String origin, IOException cause) {
        return CommandException.error(origin + ": "
                + switch (cause) {
                    case NoSuchFileException _ -> "no such file";
                    case AccessDeniedException _ -> "permission denied";
                    default -> "cannot read it: " + cause.getMessage();
                });
    }
}
