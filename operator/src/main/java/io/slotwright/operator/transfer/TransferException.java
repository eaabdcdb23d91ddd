package io.slotwright.operator.transfer;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** Why a backup, restore or import cannot go on, in words for the user. */
public final class TransferException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public TransferException(String message) {
        super(message);
    }

    TransferException(String subject, Throwable cause) {
        super(subject + ": " + describe(cause), cause);
    }

    static String describe(Throwable cause) {
        return switch (cause) {
            case NoSuchFileException _ -> "there is no such file";
            case AccessDeniedException denied -> "no permission for " + denied.getFile();
            default ->
                Objects.requireNonNullElse(cause.getMessage(), cause.toString()).replaceFirst("^ERR ", "");
        };
    }
}
