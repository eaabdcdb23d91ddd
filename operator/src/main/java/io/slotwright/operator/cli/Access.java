package io.slotwright.operator.cli;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Certificates;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.link.Connector.Login;
import io.slotwright.operator.settings.Acl;
import io.slotwright.operator.transfer.Survey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** Reads credentials from files laid out as mounted Secrets are, so that none is ever an argument. */
final class Access {
    private Access() {}

    static Survey survey(List<String> addresses, @Nullable String user, @Nullable Path login, @Nullable Path tls)
            throws IOException, GeneralSecurityException {
        return new Survey(addresses.stream().map(Address::parse).toList(), new Connector(login(user, login), tls(tls)));
    }

    private static @Nullable Login login(@Nullable String user, @Nullable Path folder) throws IOException {
        if (folder == null) {
            return null;
        }
        Path name = folder.resolve("username");
        return new Login(
                user != null ? user : Files.exists(name) ? text(name) : Acl.DEFAULT_USER,
                text(folder.resolve("password")));
    }

    private static @Nullable SSLContext tls(@Nullable Path folder) throws IOException, GeneralSecurityException {
        if (folder == null) {
            return null;
        }
        byte[] authority = Files.readAllBytes(folder.resolve("ca.crt"));
        if (Files.exists(folder.resolve("tls.crt"))) {
            return Certificates.context(
                    authority,
                    Files.readAllBytes(folder.resolve("tls.crt")),
                    Files.readAllBytes(folder.resolve("tls.key")));
        }
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, Certificates.trusting(authority), null);
        return context;
    }

    /** A final line break is an editor's, not part of the value. */
    static String text(Path file) throws IOException {
        return Files.readString(file).replaceFirst("\\R\\z", "");
    }
}
