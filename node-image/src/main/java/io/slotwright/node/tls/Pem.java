package io.slotwright.node.tls;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** Reads certificates and private keys in the forms that OpenSSL and cert-manager write. */
final class Pem {
    private static final Pattern BLOCK =
            Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END \\1-----", Pattern.DOTALL);
    private static final int SEQUENCE = 0x30;
    private static final int OCTET_STRING = 0x04;
    private static final byte[] VERSION_ZERO = {0x02, 0x01, 0x00};

    private Pem() {}

    /** Every certificate in the text, in order. Other blocks are skipped, so one file may hold a key as well. */
    static List<X509Certificate> certificates(String text) throws GeneralSecurityException {
        CertificateFactory factory = CertificateFactory.getInstance("X.509");
        List<X509Certificate> certificates = new ArrayList<>();
        Matcher block = BLOCK.matcher(text);
        while (block.find()) {
            if (block.group(1).equals("CERTIFICATE")) {
                certificates.add(
                        (X509Certificate) factory.generateCertificate(new ByteArrayInputStream(decode(block))));
            }
        }
        if (certificates.isEmpty()) {
            throw new CertificateException("it holds no PEM certificate");
        }
        return certificates;
    }

    /** The key in PKCS#8, PKCS#1 or SEC1 form. It must belong to the certificate. */
    static PrivateKey privateKey(String text, String passphrase, X509Certificate certificate)
            throws GeneralSecurityException {
        PublicKey publicKey = certificate.getPublicKey();
        Matcher block = BLOCK.matcher(text);
        while (block.find()) {
            if (block.group(1).endsWith("PRIVATE KEY")) {
                PKCS8EncodedKeySpec encoded = toPkcs8(block, passphrase, publicKey);
                try {
                    PrivateKey key =
                            KeyFactory.getInstance(publicKey.getAlgorithm()).generatePrivate(encoded);
                    if (arePair(key, publicKey)) {
                        return key;
                    }
                } catch (GeneralSecurityException e) {
                    throw new GeneralSecurityException(
                            "it is damaged, or not the certificate's " + publicKey.getAlgorithm() + " key", e);
                }
                throw new GeneralSecurityException("the key does not belong to the certificate");
            }
        }
        throw new GeneralSecurityException("it holds no PEM private key");
    }

    private static PKCS8EncodedKeySpec toPkcs8(Matcher block, String passphrase, PublicKey publicKey)
            throws GeneralSecurityException {
        if (block.group(2).contains("Proc-Type:")) {
            throw new GeneralSecurityException(
                    "its encryption is OpenSSL's old kind; convert it with 'openssl pkcs8 -topk8'");
        }
        byte[] body = decode(block);
        return switch (block.group(1)) {
            case "PRIVATE KEY" -> new PKCS8EncodedKeySpec(body);
            case "ENCRYPTED PRIVATE KEY" -> decrypt(body, passphrase);
            // PKCS#8 is a PKCS#1 or SEC1 key behind the name of its algorithm, which the certificate has.
            default ->
                new PKCS8EncodedKeySpec(
                        element(SEQUENCE, VERSION_ZERO, algorithmOf(publicKey), element(OCTET_STRING, body)));
        };
    }

    private static PKCS8EncodedKeySpec decrypt(byte[] body, String passphrase) throws GeneralSecurityException {
        try {
            EncryptedPrivateKeyInfo encrypted = new EncryptedPrivateKeyInfo(body);
            Cipher cipher = Cipher.getInstance(encrypted.getAlgName());
            cipher.init(
                    Cipher.DECRYPT_MODE,
                    SecretKeyFactory.getInstance(encrypted.getAlgName())
                            .generateSecret(new PBEKeySpec(passphrase.toCharArray())),
                    encrypted.getAlgParameters());
            return encrypted.getKeySpec(cipher);
        } catch (IOException | GeneralSecurityException e) {
            throw new GeneralSecurityException("the key is encrypted, and the passphrase does not open it", e);
        }
    }

    private static boolean arePair(PrivateKey key, PublicKey publicKey) throws GeneralSecurityException {
        Signature signature = Signature.getInstance(
                switch (key.getAlgorithm()) {
                    case "RSA" -> "SHA256withRSA";
                    case "EC" -> "SHA256withECDSA";
                    default -> key.getAlgorithm();
                });
        signature.initSign(key);
        signature.update(VERSION_ZERO);
        byte[] signed = signature.sign();
        signature.initVerify(publicKey);
        signature.update(VERSION_ZERO);
        return signature.verify(signed);
    }

    /** The first element of an X.509 SubjectPublicKeyInfo. */
    private static byte[] algorithmOf(PublicKey key) {
        byte[] info = key.getEncoded();
        int start = info[1] < 0 ? 2 + (info[1] & 0x7F) : 2;
        return Arrays.copyOfRange(info, start, start + 2 + (info[start + 1] & 0x7F));
    }

    private static byte[] element(int tag, byte[]... parts) {
        int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
        int lengthBytes = length < 0x80 ? 0 : (Integer.SIZE + 7 - Integer.numberOfLeadingZeros(length)) / 8;
        ByteArrayOutputStream der = new ByteArrayOutputStream();
        der.write(tag);
        der.write(lengthBytes == 0 ? length : 0x80 | lengthBytes);
        for (int i = lengthBytes - 1; i >= 0; i--) {
            der.write(length >>> (8 * i));
        }
        Arrays.stream(parts).forEach(der::writeBytes);
        return der.toByteArray();
    }

    private static byte[] decode(Matcher block) throws GeneralSecurityException {
        try {
            return Base64.getMimeDecoder().decode(block.group(2));
        } catch (IllegalArgumentException e) {
            throw new GeneralSecurityException("its " + block.group(1) + " block is not valid base64", e);
        }
    }
}
