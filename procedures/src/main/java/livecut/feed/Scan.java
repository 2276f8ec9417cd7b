package livecut.feed;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import livecut.feed.Reading.Step;
import livecut.feed.Rows.Kind;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;

/**
 * Reads a selection, a chunk at a time as the client asks. It sees no single state of the database:
 * the reader corrects it with the changes that ran beside it.
 */
final class Scan {
    /** Below this share of all relationships, the type index beats reading the whole store. */
    private static final double INDEX_SHARE = 0.2;

    private static final int STEPS_BETWEEN_CHECKS = 1 << 16;

    private final Followed database;
    private final Transaction transaction;
    private final Selection selection;
    private final Reading reading;
    private final Runnable check;
    private final LongHashSet ownNodes = new LongHashSet();
    private final Deque<Supplier<Step>> parts = new ArrayDeque<>();
    private Step step;

    /** {@code check} throws once the query was cancelled. */
    Scan(Followed database, Transaction transaction, Selection selection, Runnable check) {
        this.database = database;
        this.transaction = transaction;
        this.selection = selection;
        this.check = check;
        var tokens = new Tokens(selection, database.tokens());
        this.reading = database.scansTheStore()
                ? new StoreReading(database.store(), tokens, this::addRelationship)
                : new PublicReading(transaction, tokens, this::addRelationship);
    }

    /**
     * The nodes with a selected label, the states of nodes that are not plain, and the relationships
     * of a selected type between any nodes.
     */
    Stream<byte[]> everything() {
        for (String label : Tokens.OWN_LABELS) {
            transaction.findNodes(Label.label(label)).forEachRemaining(node -> ownNodes.add(id(node)));
        }
        for (String label : selection.labels()) {
            parts.add(() -> each(transaction.findNodes(Label.label(label)), this::addMember));
        }
        if (selection.labels().isEmpty() && selection.describesNodes()) {
            parts.add(() -> each(transaction.getAllNodes().iterator(), this::addState));
        }
        if (typesAreRare()) {
            for (String type : selection.types()) {
                parts.add(() -> each(transaction.findRelationships(RelationshipType.withName(type)), reading::add));
            }
        } else {
            parts.add(reading::allRelationships);
        }
        return chunks();
    }

    /** The relationships of a selected type at these nodes, once for each end that is among them. */
    Stream<byte[]> around(List<Long> nodes) {
        for (long node : nodes) {
            parts.add(() -> reading.relationshipsOf(node));
        }
        return chunks();
    }

    /** The states of those of these nodes that are not plain. */
    Stream<byte[]> states(List<Long> nodes) {
        parts.add(() -> each(nodes.iterator(), (node, rows) -> {
            try {
                addState(node(transaction, node), rows);
            } catch (NotFoundException gone) {
                // The feed has its last state.
            }
        }));
        return chunks();
    }

    static <T> Step each(Iterator<T> found, BiConsumer<T, Rows> add) {
        return rows -> {
            boolean more = found.hasNext();
            if (more) {
                add.accept(found.next(), rows);
            }
            return more;
        };
    }

    @SuppressWarnings("removal")
    static long id(Entity entity) {
        return entity.getId();
    }

    @SuppressWarnings("removal")
    static Node node(Transaction transaction, long id) {
        return transaction.getNodeById(id);
    }

    private boolean typesAreRare() {
        try (Store store = database.store()) {
            long selected = selection.types().stream()
                    .mapToInt(database.tokens().relationshipTypeTokens()::getIdByName)
                    .filter(type -> type >= 0)
                    .mapToLong(store::count)
                    .sum();
            return !selection.types().isEmpty() && selected < INDEX_SHARE * store.count(-1);
        }
    }

    private void addMember(Node node, Rows rows) {
        if (!ownNodes.contains(id(node))) {
            rows.node(Kind.CREATED, id(node));
            addState(node, rows);
        }
    }

    private void addState(Node node, Rows rows) {
        Rows.State state = selection.describesNodes() ? reading.state(node) : null;
        if (state != null && !state.equals(Rows.State.PLAIN)) {
            rows.state(Kind.IS, id(node), state);
        }
    }

    private void addRelationship(Rows rows, long id, long source, long target, double weight, int flags) {
        // With labels it is not needed: livecut's nodes are no members, so the reader drops the row.
        boolean own = selection.labels().isEmpty() && (ownNodes.contains(source) || ownNodes.contains(target));
        rows.add(Kind.INSERTED, id, source, target, weight, own ? flags | Rows.OWN : flags);
    }

    private Stream<byte[]> chunks() {
        return Stream.generate(this::nextChunk).takeWhile(Objects::nonNull).onClose(reading::close);
    }

    private byte[] nextChunk() {
        Rows rows = new Rows(Rows.CHUNK_BYTES);
        long full = Rows.CHUNK_BYTES - Step.MOST_ROWS * Rows.ROW_BYTES;
        for (long steps = 0; rows.bytes() <= full && (step != null || !parts.isEmpty()); steps++) {
            if (steps % STEPS_BETWEEN_CHECKS == 0) {
                check.run();
            }
            if (step == null) {
                step = parts.remove().get();
            }
            if (!step.take(rows)) {
                step = null;
            }
        }
        return rows.bytes() == 0 ? null : rows.chunks().get(0);
    }
}
