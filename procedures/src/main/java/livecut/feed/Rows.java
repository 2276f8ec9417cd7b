package livecut.feed;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Changes, packed. A row is four little-endian 64-bit words: the kind in the top byte of the
 * node's or relationship's id, the start node, the end node, and the weight as a double.
 */
final class Rows {
    static final int ID_BITS = 56;
    static final int ROW_BYTES = 32;
    static final int CHUNK_BYTES = 256 * 1024;

    /** The order is part of the wire format and of the saved feed. */
    enum Kind {
        INSERTED,
        DELETED,
        /** A new node with a selected label. In a scan, any node with one. */
        CREATED,
        JOINED,
        LEFT,
        DESTROYED,
        /** Withdrawn. Readers skip it. */
        VOID
    }

    private final long limit;
    private final List<byte[]> full = new ArrayList<>();
    private ByteBuffer current = buffer(2 * ROW_BYTES);
    private long bytes;

    // These two tell LateReweights where to look.
    boolean weightedDeletions;
    boolean reweights;

    /** Rows beyond {@code limit} bytes are counted but not kept. */
    Rows(long limit) {
        this.limit = limit;
    }

    static long tag(Kind kind, long id) {
        return (long) kind.ordinal() << ID_BITS | id;
    }

    void node(Kind kind, long id) {
        add(kind, id, 0, 0, 0);
    }

    void add(Kind kind, long id, long source, long target, double weight) {
        bytes += ROW_BYTES;
        if (bytes > limit) {
            return;
        }
        if (!current.hasRemaining()) {
            grow();
        }
        current.putLong(tag(kind, id)).putLong(source).putLong(target).putDouble(weight);
    }

    long bytes() {
        return bytes;
    }

    List<byte[]> chunks() {
        List<byte[]> chunks = new ArrayList<>(full);
        chunks.add(Arrays.copyOf(current.array(), current.position()));
        return List.copyOf(chunks);
    }

    private void grow() {
        if (current.capacity() < CHUNK_BYTES) {
            current = buffer(Math.min(8 * current.capacity(), CHUNK_BYTES)).put(current.array());
        } else {
            full.add(current.array());
            current = buffer(CHUNK_BYTES);
        }
    }

    private static ByteBuffer buffer(int capacity) {
        return ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN);
    }
}
