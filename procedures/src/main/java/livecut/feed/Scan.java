package livecut.feed;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import livecut.feed.Rows.Kind;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;
import org.neo4j.storageengine.api.StorageRelationshipCursor;

/**
 * Reads a selection from the store, a chunk at a time as the client asks. It sees no single state
 * of the database: the reader corrects it with the changes that ran beside it.
 */
final class Scan {
    /** Below this share of all relationships, the type index beats reading the whole store. */
    private static final double INDEX_SHARE = 0.2;

    private static final int STEPS_BETWEEN_CHECKS = 1 << 16;

    /** Adds at most one row, and returns false once there is nothing more to look at. */
    private interface Step {
        boolean take(Rows rows);
    }

    private final Followed database;
    private final Selection selection;
    private final Selection.Tokens tokens;
    private final Store store;
    private final Runnable check;
    private final Deque<Supplier<Step>> parts = new ArrayDeque<>();
    private Step step;

    /** {@code check} throws once the query was cancelled. */
    Scan(Followed database, Selection selection, Runnable check) {
        this.database = database;
        this.selection = selection;
        this.tokens = selection.tokens(database.tokens());
        this.store = database.store();
        this.check = check;
    }

    /** The nodes with a selected label, and the relationships of a selected type between any nodes. */
    Stream<byte[]> everything(Transaction transaction) {
        for (String label : selection.labels()) {
            parts.add(() -> nodes(transaction.findNodes(Label.label(label))));
        }
        if (typesAreRare()) {
            for (String type : selection.types()) {
                parts.add(() -> relationships(transaction.findRelationships(RelationshipType.withName(type))));
            }
        } else {
            parts.add(() -> relationships(store.allRelationships()));
        }
        return chunks();
    }

    /** The relationships of a selected type at these nodes, once for each end that is among them. */
    Stream<byte[]> around(List<Long> nodes) {
        for (long node : nodes) {
            parts.add(() -> relationships(store.relationshipsOf(node)));
        }
        return chunks();
    }

    private boolean typesAreRare() {
        long selected = selection.types().stream()
                .mapToInt(database.tokens().relationshipTypeTokens()::getIdByName)
                .filter(type -> type >= 0)
                .mapToLong(store::count)
                .sum();
        return !selection.types().isEmpty() && selected < INDEX_SHARE * store.count(-1);
    }

    private static Step nodes(Iterator<? extends Entity> found) {
        return rows -> {
            boolean more = found.hasNext();
            if (more) {
                rows.node(Kind.CREATED, id(found.next()));
            }
            return more;
        };
    }

    private Step relationships(Iterator<? extends Entity> found) {
        return rows -> {
            boolean more = found.hasNext();
            if (more) {
                add(store.relationship(id(found.next())), rows);
            }
            return more;
        };
    }

    private Step relationships(StorageRelationshipCursor cursor) {
        return rows -> {
            boolean more = cursor != null && cursor.next();
            if (more) {
                add(cursor, rows);
            }
            return more;
        };
    }

    private void add(StorageRelationshipCursor relationship, Rows rows) {
        if (relationship != null && tokens.types().test(relationship.type())) {
            rows.add(
                    Kind.INSERTED,
                    relationship.entityReference(),
                    relationship.sourceNodeReference(),
                    relationship.targetNodeReference(),
                    store.weight(relationship, tokens));
        }
    }

    @SuppressWarnings("removal")
    private static long id(Entity entity) {
        return entity.getId();
    }

    private Stream<byte[]> chunks() {
        return Stream.generate(this::nextChunk).takeWhile(Objects::nonNull).onClose(store::close);
    }

    private byte[] nextChunk() {
        Rows rows = new Rows(Rows.CHUNK_BYTES);
        for (long steps = 0; rows.bytes() < Rows.CHUNK_BYTES && (step != null || !parts.isEmpty()); steps++) {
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
