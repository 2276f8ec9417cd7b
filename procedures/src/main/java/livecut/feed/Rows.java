package livecut.feed;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Changes, packed. A row is five little-endian 64-bit words: the node's or relationship's id, the
 * start node, the end node, the weight or impact as a double, and a word whose lowest byte is the
 * kind and whose next holds the flags.
 */
final class Rows {
    static final int ROW_BYTES = 40;
    static final int WEIGHT_OFFSET = 24;
    static final int KIND_OFFSET = 32;
    static final int FLAGS_OFFSET = 33;
    static final int CHUNK_BYTES = 8192 * ROW_BYTES;

    /** The entity's own status says down. */
    static final int DOWN = 1;

    static final int ROOT = 2;
    /** An end of the relationship is one of livecut's nodes. */
    static final int OWN = 4;

    static final int END = 8;
    static final int MIDDLE = 16;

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
        VOID,
        /** A node's state before the transaction. */
        WAS,
        /** A node's state after it, or in a scan. */
        IS
    }

    /** What a selection says of a node. The impact is NaN if it is no number. */
    record State(double impact, int flags) {
        static final State PLAIN = new State(Double.NaN, 0);
    }

    private final long limit;
    private final List<byte[]> full = new ArrayList<>();
    private ByteBuffer current = buffer(2 * ROW_BYTES);
    private long bytes;

    // These two tell LateReweights where to look.
    boolean weightedDeletions;
    boolean reweights;
    /** Null, or why these rows are not all that the transaction did to the selection. */
    String doubt;

    /** Rows beyond {@code limit} bytes are counted but not kept. */
    Rows(long limit) {
        this.limit = limit;
    }

    void node(Kind kind, long id) {
        add(kind, id, 0, 0, 0, 0);
    }

    void state(Kind kind, long id, State state) {
        add(kind, id, 0, 0, state.impact, state.flags);
    }

    void add(Kind kind, long id, long source, long target, double weight, int flags) {
        bytes += ROW_BYTES;
        if (bytes > limit) {
            return;
        }
        if (!current.hasRemaining()) {
            grow();
        }
        current.putLong(id).putLong(source).putLong(target).putDouble(weight).putLong(flags << 8 | kind.ordinal());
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
