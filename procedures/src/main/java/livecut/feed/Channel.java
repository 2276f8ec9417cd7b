package livecut.feed;

import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The recent transactions of one selection, by sequence number. The feed's lock guards it. */
final class Channel {
    /** One transaction's rows. */
    record Entry(long committedAt, Author author, List<byte[]> chunks, boolean reweights) {
        /** The objects around the rows, which outweigh those of a small transaction. */
        static final int OVERHEAD_BYTES = 128;

        long bytes() {
            return OVERHEAD_BYTES + author.bytes() + rowBytes();
        }

        long rowBytes() {
            long bytes = 0;
            for (byte[] chunk : chunks) {
                bytes += chunk.length;
            }
            return bytes;
        }
    }

    final Selection selection;
    final NavigableMap<Long, Entry> entries = new TreeMap<>();
    /** Every transaction after this one is here, or still in flight, or changed nothing selected. */
    long floor;
    /** The furthest position that any reader was given. */
    long handedOut;

    /** The newest entry that was dropped for lack of room. */
    long dropped;

    long bytes;

    Channel(Selection selection, long floor, long handedOut) {
        this.selection = selection;
        this.floor = floor;
        this.handedOut = handedOut;
    }

    void add(long sequence, Entry entry) {
        if (sequence > floor) {
            entries.put(sequence, entry);
            bytes += entry.bytes();
        }
    }

    void dropOldest() {
        var oldest = entries.pollFirstEntry();
        floor = dropped = oldest.getKey();
        bytes -= oldest.getValue().bytes();
    }

    /** The last committed transaction that matters to this selection. */
    long newest() {
        return entries.isEmpty() ? floor : entries.lastKey();
    }
}
