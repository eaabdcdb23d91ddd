package io.slotwright.operator.cli;

import io.slotwright.operator.link.Certificates;
import io.slotwright.operator.storage.FolderStorage;
import io.slotwright.operator.storage.S3Storage;
import io.slotwright.operator.storage.Storage;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a transfer reaches its files. */
final class StorageOptions {
    private static final String S3 = "s3://";

    @Option(names = "--storage", required = true, paramLabel = "PLACE", description = "A folder, or s3://BUCKET.")
    String place = "";

    @Option(names = "--s3-endpoint", paramLabel = "URL", description = "An S3-compatible server (default: AWS).")
    @Nullable
    URI endpoint;

    @Option(names = "--s3-region", paramLabel = "REGION", description = "The region (default: ${DEFAULT-VALUE}).")
    String region = "us-east-1";

    @Option(
            names = "--s3-secret",
            paramLabel = "DIR",
            description = "A folder with the files AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and perhaps ca.crt"
                    + " (default: wherever the AWS SDK finds credentials).")
    @Nullable
    Path secret;

    Storage open() throws IOException, GeneralSecurityException {
        if (!place.startsWith(S3)) {
            return new FolderStorage(Path.of(place));
        }
        String bucket = place.substring(S3.length());
        if (bucket.isEmpty() || bucket.contains("/")) {
            throw new IllegalArgumentException("--storage takes a bucket alone; its folders belong in the path");
        }
        if (secret == null) {
            return new S3Storage(bucket, region, endpoint, null, null);
        }
        Path authority = secret.resolve("ca.crt");
        return new S3Storage(
                bucket,
                region,
                endpoint,
                new S3Storage.AccessKey(
                        Access.text(secret.resolve("AWS_ACCESS_KEY_ID")),
                        Access.text(secret.resolve("AWS_SECRET_ACCESS_KEY"))),
                Files.exists(authority) ? Certificates.trusting(Files.readAllBytes(authority)) : null);
    }
}
