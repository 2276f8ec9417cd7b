package livecut.feed;

import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.storageengine.api.StorageRelationshipCursor;

/**
 * Reads straight from the store, which is fastest. It suits the record formats, where a relationship
 * keeps its place for life, so that a cursor that rests between two chunks meets each one once.
 */
record StoreReading(Store store, Tokens tokens, Reading.Sink sink) implements Reading {
    @Override
    public Step allRelationships() {
        return each(store.allRelationships());
    }

    @Override
    public Step relationshipsOf(long node) {
        return each(store.relationshipsOf(node));
    }

    @Override
    public void add(Relationship relationship, Rows rows) {
        add(store.relationship(Scan.id(relationship)), rows);
    }

    @Override
    public Rows.State state(Node node) {
        return store.state(Scan.id(node), tokens);
    }

    @Override
    public void close() {
        store.close();
    }

    private Step each(StorageRelationshipCursor cursor) {
        return rows -> {
            boolean more = cursor != null && cursor.next();
            if (more) {
                add(cursor, rows);
            }
            return more;
        };
    }

    private void add(StorageRelationshipCursor relationship, Rows rows) {
        if (relationship != null && tokens.followsType(relationship.type())) {
            sink.add(
                    rows,
                    relationship.entityReference(),
                    relationship.sourceNodeReference(),
                    relationship.targetNodeReference(),
                    tokens.weight(store.property(relationship, tokens.weightKey)),
                    tokens.down(store.property(relationship, tokens.statusKey)));
        }
    }
}
