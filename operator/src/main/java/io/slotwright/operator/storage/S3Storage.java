package io.slotwright.operator.storage;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.NoSuchFileException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.Predicate;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.NoSuchUploadException;

/** Objects in a bucket. A large one goes up in parts, one in memory at a time. */
public final class S3Storage implements Storage {
    /** The two halves of an access key. */
    public record AccessKey(String id, String secret) {
        @Override
        public String toString() {
            return id;
        }
    }

    /** With S3's 10,000 parts, a file may have 156 GiB. */
    private static final int PART_BYTES = 16 << 20;

    private static final int MAX_PARTS = 10_000;
    private static final String BINARY = "application/octet-stream";

    private final S3Client client;
    private final String bucket;

    /** Without a key, the SDK looks for credentials as it does everywhere. Without trust, the JDK's authorities count. */
    public S3Storage(
            String bucket,
            String region,
            @Nullable URI endpoint,
            @Nullable AccessKey key,
            TrustManager @Nullable [] trust) {
        this.bucket = bucket;
        UrlConnectionHttpClient.Builder http = UrlConnectionHttpClient.builder()
                .connectionTimeout(Duration.ofSeconds(10))
                .socketTimeout(Duration.ofMinutes(2));
        if (trust != null) {
            http.tlsTrustManagersProvider(() -> trust);
        }
        // Many compatible servers refuse AWS's trailing checksums; the manifest has checksums of its own.
        S3ClientBuilder builder = S3Client.builder()
                .httpClientBuilder(http)
                .region(Region.of(region))
                .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false))
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
        if (endpoint != null) {
            builder.endpointOverride(endpoint).forcePathStyle(true);
        }
        if (key != null) {
            builder.credentialsProvider(
                    StaticCredentialsProvider.create(AwsBasicCredentials.create(key.id(), key.secret())));
        }
        client = builder.build();
    }

    @Override
    public void write(String path, InputStream content) throws IOException {
        byte[] part = new byte[PART_BYTES];
        int length = content.readNBytes(part, 0, PART_BYTES);
        try {
            if (length < PART_BYTES) {
                String md5 = md5(part, length);
                client.putObject(put -> put.bucket(bucket).key(path).contentMD5(md5), body(part, length));
            } else {
                writeInParts(path, part, content);
            }
        } catch (SdkException e) {
            throw failure("write", path, e);
        }
    }

    /** An upload that fails stays open until {@link #deleteFolder}, which has to find those of dead writers anyway. */
    private void writeInParts(String path, byte[] part, InputStream rest) throws IOException {
        String upload = client.createMultipartUpload(
                        create -> create.bucket(bucket).key(path))
                .uploadId();
        List<CompletedPart> parts = new ArrayList<>();
        for (int length = part.length; length > 0; length = rest.readNBytes(part, 0, PART_BYTES)) {
            int number = parts.size() + 1;
            if (number > MAX_PARTS) {
                throw new IOException(path + " is over the limit of 156 GiB for one shard");
            }
            String md5 = md5(part, length);
            String tag = client.uploadPart(
                            put -> put.bucket(bucket)
                                    .key(path)
                                    .uploadId(upload)
                                    .partNumber(number)
                                    .contentMD5(md5),
                            body(part, length))
                    .eTag();
            parts.add(CompletedPart.builder().partNumber(number).eTag(tag).build());
        }
        client.completeMultipartUpload(complete ->
                complete.bucket(bucket).key(path).uploadId(upload).multipartUpload(all -> all.parts(parts)));
    }

    private static RequestBody body(byte[] bytes, int length) {
        return RequestBody.fromContentProvider(() -> new ByteArrayInputStream(bytes, 0, length), length, BINARY);
    }

    /** By this the server refuses a part that was damaged on its way. */
    private static String md5(byte[] bytes, int length) {
        try {
            MessageDigest digest = MessageDigest.getInstance("MD5");
            digest.update(bytes, 0, length);
            return Base64.getEncoder().encodeToString(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has MD5", e);
        }
    }

    @Override
    public InputStream read(String path) throws IOException {
        try {
            return client.getObject(get -> get.bucket(bucket).key(path));
        } catch (NoSuchKeyException e) {
            throw (IOException) new NoSuchFileException(path).initCause(e);
        } catch (SdkException e) {
            throw failure("read", path, e);
        }
    }

    @Override
    public void delete(String path) throws IOException {
        try {
            client.deleteObject(delete -> delete.bucket(bucket).key(path));
        } catch (NoSuchKeyException alreadyGone) {
            // AWS says nothing of a missing key, but some compatible servers do.
        } catch (SdkException e) {
            throw failure("delete", path, e);
        }
    }

    @Override
    public void deleteFolder(String folder, Predicate<String> names) throws IOException {
        String prefix = folder + "/";
        Predicate<String> ours = key -> key.startsWith(prefix) && names.test(key.substring(prefix.length()));
        try {
            for (var upload : client.listMultipartUploadsPaginator(
                            list -> list.bucket(bucket).prefix(prefix))
                    .uploads()) {
                if (ours.test(upload.key())) {
                    abort(upload.key(), upload.uploadId());
                }
            }
            for (var object : client.listObjectsV2Paginator(
                            list -> list.bucket(bucket).prefix(prefix))
                    .contents()) {
                if (ours.test(object.key())) {
                    delete(object.key());
                }
            }
        } catch (SdkException e) {
            throw failure("clear", folder, e);
        }
    }

    private void abort(String path, String upload) {
        try {
            client.abortMultipartUpload(abort -> abort.bucket(bucket).key(path).uploadId(upload));
        } catch (NoSuchUploadException alreadyGone) {
            // A retry of our own request got there first.
        }
    }

    private IOException failure(String verb, String path, SdkException cause) {
        return new IOException("cannot " + verb + " s3://" + bucket + "/" + path + ": " + cause.getMessage(), cause);
    }

    @Override
    public void close() {
        client.close();
    }
}
