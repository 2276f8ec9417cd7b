package livecut.feed;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import livecut.feed.Rows.Kind;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;

/**
 * Mends the one race that Neo4j's locks leave open to a listener.
 *
 * <p>A transaction that deletes a relationship locks its properties only after the listeners have
 * run. So another can change the weight or status after it was copied, and even take a later sequence
 * number. The other always finishes first, and a later number is not yet published.
 */
final class LateReweights {
    /** The part of a relationship's row that a transaction can change. */
    private record Fields(double weight, byte flags) {
        Fields(ByteBuffer chunk, int offset) {
            this(chunk.getDouble(offset + Rows.WEIGHT_OFFSET), chunk.get(offset + Rows.FLAGS_OFFSET));
        }
    }

    private interface Visitor {
        void visit(Kind kind, long id, ByteBuffer chunk, int offset);
    }

    private final LongHashSet deleted = new LongHashSet();
    private final LongObjectHashMap<Fields> corrected = new LongObjectHashMap<>();
    private long lastDeleted = -1;

    private LateReweights() {}

    /** Makes the deletions of a finishing transaction fit its place in the channel. */
    static void mend(Channel channel, Feed.Ticket ticket, Channel.Entry finishing) {
        List<Channel.Entry> earlier = new ArrayList<>();
        for (long sequence : ticket.inFlight()) {
            Channel.Entry entry = channel.entries.get(sequence);
            if (entry != null && entry.reweights()) {
                earlier.add(entry);
            }
        }
        List<Channel.Entry> later = new ArrayList<>();
        for (Channel.Entry entry : channel.entries.tailMap(ticket.sequence(), false).descendingMap().values()) {
            if (entry.reweights()) {
                later.add(entry);
            }
        }
        if (!earlier.isEmpty() || !later.isEmpty()) {
            var race = new LateReweights();
            visit(finishing, race::noteDeletion);
            earlier.forEach(entry -> visit(entry, race::takeNewWeight));
            later.forEach(entry -> visit(entry, race::undoReweight));
            visit(finishing, race::correctDeletion);
        }
    }

    private void noteDeletion(Kind kind, long id, ByteBuffer chunk, int offset) {
        if (kind == Kind.DELETED) {
            deleted.add(id);
        }
    }

    private void takeNewWeight(Kind kind, long id, ByteBuffer chunk, int offset) {
        if (kind == Kind.INSERTED && id == lastDeleted && deleted.contains(id)) {
            corrected.put(id, new Fields(chunk, offset));
        }
        lastDeleted = kind == Kind.DELETED ? id : -1;
    }

    /** In feed order the relationship is gone by now, with the weight that it had before. */
    private void undoReweight(Kind kind, long id, ByteBuffer chunk, int offset) {
        if ((kind == Kind.DELETED || kind == Kind.INSERTED) && deleted.contains(id)) {
            if (kind == Kind.DELETED) {
                corrected.put(id, new Fields(chunk, offset));
            }
            chunk.put(offset + Rows.KIND_OFFSET, (byte) Kind.VOID.ordinal());
        }
    }

    private void correctDeletion(Kind kind, long id, ByteBuffer chunk, int offset) {
        if (kind == Kind.DELETED && corrected.containsKey(id)) {
            Fields fields = corrected.get(id);
            chunk.putDouble(offset + Rows.WEIGHT_OFFSET, fields.weight).put(offset + Rows.FLAGS_OFFSET, fields.flags);
        }
    }

    private static void visit(Channel.Entry entry, Visitor visitor) {
        Kind[] kinds = Kind.values();
        for (byte[] bytes : entry.chunks()) {
            ByteBuffer chunk = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
            for (int offset = 0; offset < bytes.length; offset += Rows.ROW_BYTES) {
                visitor.visit(kinds[bytes[offset + Rows.KIND_OFFSET]], chunk.getLong(offset), chunk, offset);
            }
        }
    }
}
