package livecut.feed;

import java.util.function.IntPredicate;
import livecut.feed.Rows.Kind;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.storageengine.api.txstate.EntityState;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;
import org.neo4j.values.storable.Value;

/**
 * Copies what one committing transaction does to one selection.
 *
 * <p>It relies only on entities that the transaction has changed, and so has locked. Whether a
 * relationship's ends have a selected label, or are down, can change under it, so the reader
 * settles that, in feed order.
 */
record Capture(ReadableTransactionState state, Store store, Tokens tokens, Rows rows) {
    private static final int[] NO_LABELS = {};

    Rows all() {
        for (var ids = state.addedAndRemovedRelationships().getRemoved().longIterator(); ids.hasNext(); ) {
            deleted(ids.next());
        }
        for (RelationshipState relationship : state.modifiedRelationships()) {
            if (tokens.followsType(relationship.getType())) {
                createdOrChanged(relationship);
            }
        }
        for (var ids = state.addedAndRemovedNodes().getRemoved().longIterator(); ids.hasNext(); ) {
            destroyed(ids.next());
        }
        for (var ids = changedNodes().longIterator(); ids.hasNext(); ) {
            long node = ids.next();
            if (!state.nodeIsDeletedInThisBatch(node)) {
                createdOrChanged(node);
            }
        }
        return rows;
    }

    private void deleted(long id) {
        var old = store.relationship(id);
        if (tokens.followsType(old.type())) {
            long source = old.sourceNodeReference();
            long target = old.targetNodeReference();
            double weight = tokens.weight(store.property(old, tokens.weightKey));
            int down = tokens.down(store.property(old, tokens.statusKey));
            rows.add(Kind.DELETED, id, source, target, weight, down | own(source, target));
            rows.weightedDeletions = tokens.selection.readsRelationshipProperties();
        }
    }

    private void createdOrChanged(RelationshipState relationship) {
        long id = relationship.getId();
        long source = relationship.getStartNodeId();
        long target = relationship.getEndNodeId();
        Value weight = assigned(relationship, tokens.weightKey);
        Value status = assigned(relationship, tokens.statusKey);
        if (state.relationshipIsAddedInThisBatch(id)) {
            int flags = tokens.down(status) | own(source, target);
            rows.add(Kind.INSERTED, id, source, target, tokens.weight(weight), flags);
        } else if ((weight != null || status != null) && !state.relationshipIsDeletedInThisBatch(id)) {
            var old = store.relationship(id);
            double oldWeight = tokens.weight(store.property(old, tokens.weightKey));
            int wasDown = tokens.down(store.property(old, tokens.statusKey));
            double newWeight = weight == null ? oldWeight : tokens.weight(weight);
            int isDown = status == null ? wasDown : tokens.down(status);
            if (Double.compare(oldWeight, newWeight) != 0 || wasDown != isDown) {
                int own = own(source, target);
                rows.add(Kind.DELETED, id, source, target, oldWeight, wasDown | own);
                rows.add(Kind.INSERTED, id, source, target, newWeight, isDown | own);
                rows.reweights = true;
            }
        }
    }

    /** With labels it is not needed: livecut's nodes are no members, so the reader drops the row. */
    private int own(long source, long target) {
        return tokens.labels.length == 0 && (isOwn(source) || isOwn(target)) ? Rows.OWN : 0;
    }

    private boolean isOwn(long node) {
        return Tokens.any(tokens.ownLabels, state.nodeIsAddedInThisBatch(node) ? after(node, NO_LABELS) : before(node));
    }

    private void destroyed(long node) {
        rows.node(Kind.DESTROYED, node);
        if (tokens.selection.describesNodes() && tokens.admits(before(node))) {
            rows.state(Kind.WAS, node, store.state(node, tokens));
        }
    }

    private LongHashSet changedNodes() {
        var nodes = new LongHashSet(0);
        for (int[] labels : new int[][] {tokens.labels, tokens.roots, tokens.ownLabels}) {
            for (int label : labels) {
                var changes = state.nodesWithLabelChanged(label);
                if (!changes.isEmpty()) {
                    nodes.addAll(changes.getAdded());
                    nodes.addAll(changes.getRemoved());
                }
            }
        }
        if (tokens.statusKey >= 0 || tokens.impactKey >= 0) {
            for (NodeState node : state.modifiedNodes()) {
                if (assigned(node, tokens.statusKey) != null || assigned(node, tokens.impactKey) != null) {
                    nodes.add(node.getId());
                }
            }
        }
        if (tokens.labels.length == 0 && tokens.selection.describesNodes()) {
            // Any new node may get a link, and this saves the reader from looking it up then.
            nodes.addAll(state.addedAndRemovedNodes().getAdded());
        }
        return nodes;
    }

    private void createdOrChanged(long node) {
        boolean created = state.nodeIsAddedInThisBatch(node);
        int[] oldLabels = created ? NO_LABELS : store.labels(node);
        IntPredicate hasLabel = after(node, oldLabels);
        boolean before = !created && tokens.admits(label -> Tokens.contains(oldLabels, label));
        boolean after = tokens.admits(hasLabel);
        if (before != after && tokens.labels.length > 0) {
            rows.node(created ? Kind.CREATED : after ? Kind.JOINED : Kind.LEFT, node);
        } else if (before != after && !created && isLinked(node)) {
            rows.doubt = "one of livecut's own labels was put on a node with relationships, or taken off it";
        }
        if (tokens.selection.describesNodes() && (before || after)) {
            Rows.State old = created ? Rows.State.PLAIN : store.state(node, tokens);
            Rows.State fresh = changed(old, state.getNodeState(node), hasLabel);
            if (before != after || !fresh.equals(old)) {
                if (before) {
                    rows.state(Kind.WAS, node, old);
                }
                if (after) {
                    rows.state(Kind.IS, node, fresh);
                }
            }
        }
    }

    private boolean isLinked(long node) {
        return store.relationshipsOf(node).next() || state.getNodeState(node).getAddedRelationships().hasNext();
    }

    private Rows.State changed(Rows.State old, NodeState changes, IntPredicate hasLabel) {
        Value impact = assigned(changes, tokens.impactKey);
        Value status = assigned(changes, tokens.statusKey);
        return new Rows.State(
                impact == null ? old.impact() : Store.number(impact),
                (status == null ? old.flags() & Rows.DOWN : tokens.down(status)) | tokens.roles(hasLabel));
    }

    private IntPredicate before(long node) {
        int[] labels = store.labels(node);
        return label -> Tokens.contains(labels, label);
    }

    private IntPredicate after(long node, int[] oldLabels) {
        return label -> {
            var changes = state.nodesWithLabelChanged(label);
            return changes.isAdded(node) || Tokens.contains(oldLabels, label) && !changes.isRemoved(node);
        };
    }

    /** Null if the transaction leaves the property alone, and Neo4j's NO_VALUE if it removes it. */
    static Value assigned(EntityState entity, int key) {
        return key < 0 ? null : entity.propertyValue(key);
    }
}
