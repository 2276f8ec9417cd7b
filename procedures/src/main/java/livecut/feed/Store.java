package livecut.feed;

import org.neo4j.io.pagecache.context.CursorContext;
import org.neo4j.memory.EmptyMemoryTracker;
import org.neo4j.storageengine.api.PropertySelection;
import org.neo4j.storageengine.api.RelationshipSelection;
import org.neo4j.storageengine.api.StorageEngine;
import org.neo4j.storageengine.api.StorageEntityCursor;
import org.neo4j.storageengine.api.StorageNodeCursor;
import org.neo4j.storageengine.api.StoragePropertyCursor;
import org.neo4j.storageengine.api.StorageReader;
import org.neo4j.storageengine.api.StorageRelationshipCursor;
import org.neo4j.storageengine.api.StorageRelationshipScanCursor;
import org.neo4j.storageengine.api.StorageRelationshipTraversalCursor;
import org.neo4j.storageengine.api.cursor.StoreCursors;
import org.neo4j.values.storable.NumberValue;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;

/**
 * Reads committed data, so a committing transaction sees here what it is about to replace. It
 * takes no locks and ignores the user's read privileges, which must not shape the feed.
 *
 * <p>Finding one entity by its id and reading its labels and properties is how Neo4j itself fills
 * {@code TransactionData}, in code that all store formats share.
 */
final class Store implements AutoCloseable {
    private final StorageEngine engine;
    private Cursors cursors;

    private record Cursors(
            StorageReader reader,
            StoreCursors pages,
            StorageNodeCursor node,
            StorageRelationshipScanCursor relationship,
            StorageRelationshipTraversalCursor neighbours,
            StoragePropertyCursor property) {}

    Store(StorageEngine engine) {
        this.engine = engine;
    }

    /** The relationship, valid until the next call, or null if there is none. */
    StorageRelationshipCursor relationship(long id) {
        var cursor = cursors().relationship;
        cursor.single(id);
        return cursor.next() ? cursor : null;
    }

    /** A cursor before the first of all relationships. */
    StorageRelationshipCursor allRelationships() {
        cursors().relationship.scan();
        return cursors.relationship;
    }

    /** A cursor before the first of the node's relationships, or null if there is no such node. */
    StorageRelationshipCursor relationshipsOf(long node) {
        if (!find(node)) {
            return null;
        }
        cursors.node.relationships(cursors.neighbours, RelationshipSelection.ALL_RELATIONSHIPS);
        return cursors.neighbours;
    }

    long count(int type) {
        return cursors().reader.countsForRelationship(-1, type, -1, CursorContext.NULL_CONTEXT);
    }

    int[] labels(long node) {
        return find(node) ? cursors.node.labels() : new int[0];
    }

    /** The property's value, or null. */
    Value property(StorageEntityCursor entity, int key) {
        if (key < 0) {
            return null;
        }
        entity.properties(cursors.property, PropertySelection.selection(key));
        return cursors.property.next() ? cursors.property.propertyValue() : null;
    }

    /** Null if there is no such node. */
    Rows.State state(long node, Tokens tokens) {
        if (!find(node)) {
            return null;
        }
        int flags = tokens.roles(cursors.node::hasLabel) | tokens.down(property(cursors.node, tokens.statusKey));
        return new Rows.State(number(property(cursors.node, tokens.impactKey)), flags);
    }

    static boolean isPresent(Value value) {
        return value != null && value != Values.NO_VALUE;
    }

    /** NaN stands for all that is not a number; the service skips and counts those. */
    static double number(Value value) {
        return value instanceof NumberValue number ? number.doubleValue() : Double.NaN;
    }

    private boolean find(long node) {
        cursors().node.single(node);
        return cursors.node.next();
    }

    /** Opened late, because a transaction that only creates needs none. */
    private Cursors cursors() {
        if (cursors == null) {
            var context = CursorContext.NULL_CONTEXT;
            var memory = EmptyMemoryTracker.INSTANCE;
            var reader = engine.newReader();
            var pages = engine.createStorageCursors(context);
            cursors = new Cursors(
                    reader,
                    pages,
                    reader.allocateNodeCursor(context, pages, memory),
                    reader.allocateRelationshipScanCursor(context, pages, memory),
                    reader.allocateRelationshipTraversalCursor(context, pages, memory),
                    reader.allocatePropertyCursor(context, pages, memory));
        }
        return cursors;
    }

    @Override
    public void close() {
        if (cursors != null) {
            cursors.property.close();
            cursors.neighbours.close();
            cursors.relationship.close();
            cursors.node.close();
            cursors.pages.close();
            cursors.reader.close();
            cursors = null;
        }
    }
}
