package livecut.feed;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import livecut.feed.Rows.Kind;

/**
 * The rows of protocol 1 and of its file: four little-endian words, with the kind in the top byte of
 * the id, and no flags.
 */
final class NarrowRows {
    static final int ROW_BYTES = 32;
    private static final int ID_BITS = 56;

    private NarrowRows() {}

    static byte[] narrow(byte[] rows) {
        ByteBuffer wide = words(rows);
        ByteBuffer narrow = words(new byte[rows.length / Rows.ROW_BYTES * ROW_BYTES]);
        for (int offset = 0; offset < rows.length; offset += Rows.ROW_BYTES) {
            long id = wide.getLong(offset);
            if (id >>> ID_BITS != 0) {
                throw new IllegalStateException("This release of the livecut service cannot take the id " + id
                        + ", which needs more than " + ID_BITS + " bits. Upgrade the service.");
            }
            narrow.putLong((long) rows[offset + Rows.KIND_OFFSET] << ID_BITS | id);
            narrow.put(rows, offset + Long.BYTES, ROW_BYTES - Long.BYTES);
        }
        return narrow.array();
    }

    /** Null if these are not such rows. */
    static byte[] widen(byte[] rows) {
        if (rows.length % ROW_BYTES != 0) {
            return null;
        }
        ByteBuffer narrow = words(rows);
        ByteBuffer wide = words(new byte[rows.length / ROW_BYTES * Rows.ROW_BYTES]);
        for (int offset = 0; offset < rows.length; offset += ROW_BYTES) {
            long tag = narrow.getLong(offset);
            if (tag >>> ID_BITS > Kind.VOID.ordinal()) {
                return null;
            }
            wide.putLong(tag & (1L << ID_BITS) - 1);
            wide.put(rows, offset + Long.BYTES, ROW_BYTES - Long.BYTES).putLong(tag >>> ID_BITS);
        }
        return wide.array();
    }

    private static ByteBuffer words(byte[] bytes) {
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }
}
