package livecut.feed;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/**
 * One database's recent changes, in a bounded amount of memory.
 *
 * <p>A transaction takes its sequence number before it commits, so it comes after every
 * transaction whose writes it could see. Readers get nothing past the oldest one still in flight.
 */
final class Feed {
    static final int MAX_SELECTIONS = 64;
    static final int MAX_EPOCHS = 256;
    private static final long PAGE_BYTES = 8L << 20;
    private static final long CHECK_MILLIS = 100;

    private static final String UNKNOWN_EPOCH =
            "Neo4j did not stop cleanly, or the database was restored, replaced or changed without the plugin";
    private static final String OVERFLOW =
            "the feed overflowed: more was written than db.livecut.feed.max_size holds before it was read";

    /** A committing transaction's place in the order, and what was open and in flight then. */
    record Ticket(long sequence, List<Channel> channels, List<Long> inFlight) {}

    /** {@code entries} go by their positions, in order. */
    record Page(long position, Map<Long, Channel.Entry> entries, boolean caughtUp) {}

    /** What outlives a clean stop. {@code epochs} maps each earlier run to its last position. */
    record History(long position, Map<String, Long> epochs, List<Channel> channels) {
        static final History NONE = new History(0, Map.of(), List.of());
    }

    static final class GoneException extends Exception {
        private static final long serialVersionUID = 1;

        GoneException(String reason) {
            super(reason);
        }
    }

    /** New at every start, so that a copy of the data folder cannot pass for its later self. */
    final String epoch = UUID.randomUUID().toString();

    private final LongSupplier limit;
    private final Map<String, Long> earlierEpochs;
    private final NavigableSet<Long> inFlight = new TreeSet<>();
    private final Map<Selection, String> reasons = new LinkedHashMap<>();
    /** Replaced, never changed, so that tickets can share it. */
    private List<Channel> channels;

    private long taken;
    private int opening;

    Feed(History history, LongSupplier limit) {
        this.limit = limit;
        this.taken = history.position;
        this.earlierEpochs = history.epochs;
        this.channels = List.copyOf(history.channels);
    }

    long limit() {
        return limit.getAsLong();
    }

    synchronized Ticket begin() {
        Ticket ticket = new Ticket(++taken, channels, List.copyOf(inFlight));
        inFlight.add(taken);
        return ticket;
    }

    /** Ends a ticket. {@code rows} go with its channels, and are none after a rollback. */
    synchronized void finish(Ticket ticket, List<Rows> rows, long committedAt, Author author) {
        boolean news = false;
        try {
            for (int i = 0; i < rows.size(); i++) {
                if (rows.get(i).doubt != null) {
                    close(List.of(ticket.channels.get(i)), rows.get(i).doubt);
                } else if (rows.get(i).bytes() > 0) {
                    news = true;
                    store(ticket.channels.get(i), ticket, rows.get(i), committedAt, author);
                }
            }
        } catch (RuntimeException | Error failure) {
            close(ticket.channels, "the plugin could not keep a transaction: " + failure);
        }
        inFlight.remove(ticket.sequence);
        // A lone transaction that matters to no one is not worth waking the readers for.
        if (news || ticket.sequence < taken || opening > 0) {
            notifyAll();
        }
    }

    /** Ends a ticket whose changes are not known for sure. */
    synchronized void doubt(Ticket ticket, String reason) {
        close(ticket.channels, reason);
        inFlight.remove(ticket.sequence);
    }

    /**
     * Follows the selection from now on. Returns a position such that all up to it is in the store,
     * and nothing after it was there when the call began; or -1 if time ran out.
     */
    synchronized long open(Selection selection, long waitMillis, Runnable check) throws InterruptedException {
        Channel channel = find(selection);
        if (channel == null) {
            if (channels.size() >= MAX_SELECTIONS) {
                close(
                        List.of(Collections.min(channels, Comparator.comparingLong(other -> other.handedOut))),
                        "more than " + MAX_SELECTIONS + " different selections are followed");
            }
            channel = new Channel(selection, taken, taken);
            List<Channel> more = new ArrayList<>(channels);
            more.add(channel);
            channels = List.copyOf(more);
        }
        long position = taken;
        channel.handedOut = position;
        opening++;
        try {
            return await(() -> settled() >= position, waitMillis, check) ? position : -1;
        } finally {
            opening--;
        }
    }

    /** A position at or after every acknowledged commit that matters to the selection. */
    synchronized long newest(Selection selection) {
        Channel channel = find(selection);
        return channel == null ? taken : channel.newest();
    }

    /** Waits until a read would give news: changes, a gap, or a new epoch. */
    synchronized boolean awaitNews(Selection selection, String since, long after, long waitMillis, Runnable check)
            throws InterruptedException {
        return await(
                () -> {
                    Channel channel = find(selection);
                    if (channel == null || after < channel.floor || !since.equals(epoch)) {
                        return true;
                    }
                    Long next = channel.entries.higherKey(after);
                    return next != null && next <= settled();
                },
                waitMillis,
                check);
    }

    /** Whole transactions after {@code after}, up to {@code until} or a page's worth. */
    synchronized Page read(Selection selection, String since, long after, long until) throws GoneException {
        if (after > (since.equals(epoch) ? taken : earlierEpochs.getOrDefault(since, -1L))) {
            throw new GoneException(UNKNOWN_EPOCH);
        }
        Channel channel = find(selection);
        if (channel == null || after < channel.floor) {
            throw new GoneException(reasons.getOrDefault(selection, OVERFLOW));
        }
        long position = Math.max(after, Math.min(until, settled()));
        Map<Long, Channel.Entry> entries = new LinkedHashMap<>();
        long bytes = 0;
        for (var entry : channel.entries.subMap(after, false, position, true).entrySet()) {
            entries.put(entry.getKey(), entry.getValue());
            bytes += entry.getValue().bytes();
            if (bytes >= PAGE_BYTES) {
                position = entry.getKey();
                break;
            }
        }
        channel.handedOut = Math.max(channel.handedOut, position);
        return new Page(position, entries, position >= Math.min(until, channel.newest()));
    }

    synchronized void reset() {
        close(channels, "livecut.feed.reset() was called");
    }

    synchronized int selections() {
        return channels.size();
    }

    synchronized long bytes() {
        long bytes = 0;
        for (Channel channel : channels) {
            bytes += channel.bytes;
        }
        return bytes;
    }

    /** Hands over all that the feed holds; null while a transaction is in flight. */
    synchronized History retire() {
        Map<String, Long> epochs = new LinkedHashMap<>(earlierEpochs);
        epochs.put(epoch, taken);
        if (epochs.size() > MAX_EPOCHS) {
            epochs.remove(epochs.keySet().iterator().next());
        }
        History history = inFlight.isEmpty() ? new History(taken, epochs, channels) : null;
        channels = List.of();
        return history;
    }

    private void store(Channel channel, Ticket ticket, Rows rows, long committedAt, Author author) {
        if (!channels.contains(channel)) {
            return;
        }
        long limit = limit();
        if (rows.bytes() + Channel.Entry.OVERHEAD_BYTES + author.bytes() > limit) {
            close(List.of(channel), "the feed overflowed: one transaction was larger than db.livecut.feed.max_size");
            return;
        }
        var entry = new Channel.Entry(committedAt, author, rows.chunks(), rows.reweights);
        if (rows.weightedDeletions) {
            if (!ticket.inFlight.isEmpty() && ticket.inFlight.get(0) <= channel.dropped) {
                close(List.of(channel), OVERFLOW);
                return;
            }
            LateReweights.mend(channel, ticket, entry);
        }
        channel.add(ticket.sequence, entry);
        while (bytes() > limit) {
            Channel oldest = withOldestEntry();
            oldest.dropOldest();
            reasons.remove(oldest.selection);
            if (oldest.floor > oldest.handedOut) {
                // No reader can go on from here, so writers need not pay for it any longer.
                close(List.of(oldest), OVERFLOW);
            }
        }
    }

    private Channel withOldestEntry() {
        Channel oldest = null;
        for (Channel channel : channels) {
            if (channel.bytes > 0 && (oldest == null || channel.entries.firstKey() < oldest.entries.firstKey())) {
                oldest = channel;
            }
        }
        return oldest;
    }

    private void close(List<Channel> closing, String reason) {
        channels = channels.stream().filter(channel -> !closing.contains(channel)).toList();
        for (Channel channel : closing) {
            channel.entries.clear();
            reasons.put(channel.selection, reason);
            if (reasons.size() > MAX_SELECTIONS) {
                reasons.remove(reasons.keySet().iterator().next());
            }
        }
        notifyAll();
    }

    private Channel find(Selection selection) {
        for (Channel channel : channels) {
            if (channel.selection.equals(selection)) {
                return channel;
            }
        }
        return null;
    }

    /** Every transaction up to this position has committed or rolled back. */
    private long settled() {
        return inFlight.isEmpty() ? taken : inFlight.first() - 1;
    }

    /** {@code check} throws once the waiting query was cancelled. */
    private boolean await(BooleanSupplier condition, long millis, Runnable check) throws InterruptedException {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            long left = millis - (System.nanoTime() - start) / 1_000_000;
            if (left <= 0) {
                return false;
            }
            check.run();
            wait(Math.min(left, CHECK_MILLIS));
        }
        return true;
    }
}
