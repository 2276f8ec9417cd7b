package livecut.feed;

import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.exceptions.KernelException;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;

/** Keeps the relationships that livecut writes from failing a user's plain {@code DELETE}. */
final class OwnRelationships {
    private static final String OWNER_PROPERTY = "livecutGraph";

    private OwnRelationships() {}

    /**
     * This changes only transactions that Neo4j would otherwise refuse. So a failure to delete, a
     * deadlock for one, is passed on: the driver may then try again.
     */
    static void clearFromDeletedNodes(Transaction transaction, Followed database) throws KernelException {
        LongArrayList own = new LongArrayList();
        try (Store store = database.store()) {
            ReadableTransactionState state = Listener.stateOf(transaction);
            var deleted = state.addedAndRemovedNodes().getRemoved();
            int key = deleted.isEmpty() ? -1 : database.tokens().propertyKeyTokens().getIdByName(OWNER_PROPERTY);
            for (var nodes = deleted.longIterator(); key >= 0 && nodes.hasNext(); ) {
                var relationship = store.relationshipsOf(nodes.next());
                while (relationship != null && relationship.next()) {
                    long id = relationship.entityReference();
                    if (!state.relationshipIsDeletedInThisBatch(id) && store.property(relationship, key) != null) {
                        own.add(id);
                    }
                }
            }
        } catch (RuntimeException | LinkageError failure) {
            database.log().warn("livecut could not look for its relationships on a deleted node", failure);
            return;
        }
        for (int i = 0; i < own.size(); i++) {
            ((InternalTransaction) transaction).kernelTransaction().dataWrite().relationshipDelete(own.get(i));
        }
    }
}
