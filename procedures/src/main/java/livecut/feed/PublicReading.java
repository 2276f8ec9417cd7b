package livecut.feed;

import java.util.List;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;

/** Reads through Neo4j's public API, which assumes nothing about the store's format. */
record PublicReading(Transaction transaction, Tokens tokens, Reading.Sink sink) implements Reading {
    @Override
    public Step allRelationships() {
        return Scan.each(transaction.getAllRelationships().iterator(), this::add);
    }

    @Override
    public Step relationshipsOf(long node) {
        try {
            return Scan.each(Scan.node(transaction, node).getRelationships().iterator(), this::add);
        } catch (NotFoundException gone) {
            return rows -> false;
        }
    }

    @Override
    public void add(Relationship relationship, Rows rows) {
        Selection selection = tokens.selection;
        try {
            String type = relationship.getType().name();
            boolean all = selection.types().isEmpty();
            if (all ? !selection.ignoredTypes().contains(type) : selection.types().contains(type)) {
                sink.add(
                        rows,
                        Scan.id(relationship),
                        Scan.id(relationship.getStartNode()),
                        Scan.id(relationship.getEndNode()),
                        tokens.weight(property(relationship, selection.weight())),
                        tokens.down(property(relationship, selection.status().key())));
            }
        } catch (NotFoundException gone) {
            // The feed has its deletion.
        }
    }

    @Override
    public Rows.State state(Node node) {
        Selection selection = tokens.selection;
        try {
            int flags = tokens.down(property(node, selection.status().key()))
                    | flag(node, selection.roots(), Rows.ROOT)
                    | flag(node, selection.ends(), Rows.END)
                    | flag(node, selection.middles(), Rows.MIDDLE);
            return new Rows.State(Store.number(property(node, selection.impact())), flags);
        } catch (NotFoundException gone) {
            return null;
        }
    }

    @Override
    public void close() {
        // The transaction closes its own iterators.
    }

    private static int flag(Node node, List<String> labels, int flag) {
        return labels.stream().map(Label::label).anyMatch(node::hasLabel) ? flag : 0;
    }

    private static Value property(Entity entity, String key) {
        return key.isEmpty() ? null : Values.of(entity.getProperty(key, null));
    }
}
