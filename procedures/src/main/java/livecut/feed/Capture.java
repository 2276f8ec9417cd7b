package livecut.feed;

import livecut.feed.Rows.Kind;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;
import org.neo4j.values.storable.Value;

/**
 * Copies what one committing transaction does to one selection.
 *
 * <p>It reads only entities that the transaction has changed. Whether a relationship's ends have a
 * selected label can change under it, so the reader settles that, in feed order.
 */
record Capture(ReadableTransactionState state, Store store, Selection.Tokens tokens, Rows rows) {
    Rows all() {
        for (var ids = state.addedAndRemovedRelationships().getRemoved().longIterator(); ids.hasNext(); ) {
            deleted(ids.next());
        }
        for (RelationshipState relationship : state.modifiedRelationships()) {
            if (tokens.types().test(relationship.getType())) {
                createdOrChanged(relationship);
            }
        }
        for (var ids = state.addedAndRemovedNodes().getRemoved().longIterator(); ids.hasNext(); ) {
            rows.node(Kind.DESTROYED, ids.next());
        }
        relabelled();
        return rows;
    }

    private void deleted(long id) {
        var old = store.relationship(id);
        if (tokens.types().test(old.type())) {
            rows.add(Kind.DELETED, id, old.sourceNodeReference(), old.targetNodeReference(), store.weight(old, tokens));
            rows.weightedDeletions = tokens.weighted();
        }
    }

    private void createdOrChanged(RelationshipState relationship) {
        long id = relationship.getId();
        long source = relationship.getStartNodeId();
        long target = relationship.getEndNodeId();
        Value assigned = tokens.weightKey() < 0 ? null : relationship.propertyValue(tokens.weightKey());
        double weight = tokens.weighted() ? Store.number(assigned) : 1;
        if (state.relationshipIsAddedInThisBatch(id)) {
            rows.add(Kind.INSERTED, id, source, target, weight);
        } else if (assigned != null && !state.relationshipIsDeletedInThisBatch(id)) {
            double old = store.weight(store.relationship(id), tokens);
            if (Double.compare(old, weight) != 0) {
                rows.add(Kind.DELETED, id, source, target, old);
                rows.add(Kind.INSERTED, id, source, target, weight);
                rows.reweights = true;
            }
        }
    }

    private void relabelled() {
        LongHashSet nodes = null;
        for (int label : tokens.labels()) {
            var changes = state.nodesWithLabelChanged(label);
            if (!changes.isEmpty()) {
                nodes = nodes == null ? new LongHashSet() : nodes;
                nodes.addAll(changes.getAdded());
                nodes.addAll(changes.getRemoved());
            }
        }
        if (nodes != null) {
            for (var ids = nodes.longIterator(); ids.hasNext(); ) {
                relabelled(ids.next());
            }
        }
    }

    private void relabelled(long node) {
        if (state.nodeIsDeletedInThisBatch(node)) {
            return;
        }
        boolean created = state.nodeIsAddedInThisBatch(node);
        int[] old = created ? new int[0] : store.labels(node);
        boolean before = false;
        boolean after = false;
        for (int label : tokens.labels()) {
            var changes = state.nodesWithLabelChanged(label);
            boolean had = Selection.contains(old, label);
            before |= had;
            after |= changes.isAdded(node) || had && !changes.isRemoved(node);
        }
        if (before != after) {
            rows.node(created ? Kind.CREATED : after ? Kind.JOINED : Kind.LEFT, node);
        }
    }
}
