package livecut.feed;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A page of the feed in few large values, which a client decodes far faster than many small ones. */
final class Packing {
    private static final int COMMIT_BYTES = 4 * Long.BYTES;

    private Packing() {}

    /** At least one chunk. Full ones are shared with the feed, not copied. */
    static List<byte[]> rows(Collection<Channel.Entry> entries) {
        List<byte[]> chunks = new ArrayList<>();
        var small = new ByteArrayOutputStream();
        for (Channel.Entry entry : entries) {
            for (byte[] chunk : entry.chunks()) {
                if (small.size() > 0 && small.size() + chunk.length > Rows.CHUNK_BYTES) {
                    chunks.add(small.toByteArray());
                    small.reset();
                }
                if (chunk.length == Rows.CHUNK_BYTES) {
                    chunks.add(chunk);
                } else {
                    small.writeBytes(chunk);
                }
            }
        }
        chunks.add(small.toByteArray());
        return chunks;
    }

    /**
     * Four little-endian words for each commit: its position, its number of rows, its time in
     * milliseconds, and its place in {@code authors}, which gets each user and metadata once.
     */
    static byte[] commits(Map<Long, Channel.Entry> entries, List<List<String>> authors) {
        var packed = ByteBuffer.allocate(COMMIT_BYTES * entries.size()).order(ByteOrder.LITTLE_ENDIAN);
        Map<Author, Integer> places = new HashMap<>();
        entries.forEach((position, entry) -> {
            int place = places.computeIfAbsent(entry.author(), author -> {
                authors.add(List.of(author.user(), author.metadata()));
                return authors.size() - 1;
            });
            packed.putLong(position).putLong(entry.rowBytes() / Rows.ROW_BYTES);
            packed.putLong(entry.committedAt()).putLong(place);
        });
        return packed.array();
    }
}
