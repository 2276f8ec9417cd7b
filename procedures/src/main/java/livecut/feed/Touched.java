package livecut.feed;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.storageengine.api.txstate.EntityState;
import org.neo4j.storageengine.api.txstate.NodeState;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;
import org.neo4j.token.TokenHolders;

/**
 * Where others have written to a graph's outputs, so that the service need read only those places.
 *
 * <p>A place is the two ends of a relationship, or one node twice. These are only hints: the
 * service compares what is stored there with what it wrote.
 */
final class Touched {
    private static final int MOST_PLACES = 100_000;
    /** A graph that is not asked about for this long was dropped, or its service has stopped. */
    private static final long LAPSE_NANOS = TimeUnit.MINUTES.toNanos(10);

    /** The names under which a graph writes. */
    record Outputs(List<String> types, List<String> relationshipKeys, List<String> nodeKeys) {}

    /** What one transaction did to the outputs of one graph. */
    record Finding(Inbox inbox, LongArrayList places) {}

    static final class Inbox {
        private final Outputs outputs;
        private volatile long askedAt = System.nanoTime();
        /** Null while some are missing. */
        private LongArrayList places;

        private Inbox(Outputs outputs) {
            this.outputs = outputs;
        }

        synchronized void add(LongArrayList more) {
            if (places != null && places.size() + more.size() <= 2 * MOST_PLACES) {
                places.addAll(more);
            } else {
                places = null;
            }
        }

        private synchronized LongArrayList take() {
            LongArrayList taken = places;
            places = new LongArrayList(0);
            askedAt = System.nanoTime();
            return taken;
        }
    }

    private final Map<String, Inbox> inboxes = new ConcurrentHashMap<>();

    /** The places since the last call, as little-endian words; null at first, and if there were too many. */
    byte[] take(String graph, Outputs outputs) {
        LongArrayList places = inboxes.compute(
                        graph, (name, old) -> old != null && old.outputs.equals(outputs) ? old : new Inbox(outputs))
                .take();
        if (places == null) {
            return null;
        }
        var packed = ByteBuffer.allocate(Long.BYTES * places.size()).order(ByteOrder.LITTLE_ENDIAN);
        packed.asLongBuffer().put(places.toArray());
        return packed.array();
    }

    void reset() {
        inboxes.clear();
    }

    /** Looks at a committing transaction. Its findings go to their inboxes once it has committed. */
    List<Finding> find(TransactionData data, ReadableTransactionState state, Store store, TokenHolders tokens) {
        List<Finding> findings = new ArrayList<>(0);
        inboxes.forEach((graph, inbox) -> {
            if (System.nanoTime() - inbox.askedAt > LAPSE_NANOS) {
                inboxes.remove(graph, inbox);
            } else if (!isWriteBack(data.metaData(), graph)) {
                var places = new LongArrayList(0);
                int[] types = Tokens.numbers(tokens.relationshipTypeTokens(), inbox.outputs.types);
                deletions(state, store, types, places);
                edits(state, types, Tokens.numbers(tokens.propertyKeyTokens(), inbox.outputs.relationshipKeys), places);
                nodes(state, Tokens.numbers(tokens.propertyKeyTokens(), inbox.outputs.nodeKeys), places);
                if (places.notEmpty()) {
                    findings.add(new Finding(inbox, places));
                }
            }
        });
        return findings;
    }

    private static boolean isWriteBack(Map<String, Object> metadata, String graph) {
        return metadata != null && "livecut".equals(metadata.get("app")) && graph.equals(metadata.get("graph"));
    }

    /** What goes with a deleted node or a followed relationship is no news: the feed has those. */
    private static void deletions(ReadableTransactionState state, Store store, int[] types, LongArrayList places) {
        for (int type : types) {
            if (type < 0) {
                continue;
            }
            for (var ids = state.relationshipsWithTypeChanged(type).getRemoved().longIterator(); ids.hasNext(); ) {
                var old = store.relationship(ids.next());
                if (old != null
                        && !state.nodeIsDeletedInThisBatch(old.sourceNodeReference())
                        && !state.nodeIsDeletedInThisBatch(old.targetNodeReference())) {
                    add(places, old.sourceNodeReference(), old.targetNodeReference());
                }
            }
        }
    }

    private static void edits(ReadableTransactionState state, int[] types, int[] keys, LongArrayList places) {
        if (types.length + keys.length > 0) {
            for (RelationshipState changed : state.modifiedRelationships()) {
                if (Tokens.contains(types, changed.getType()) || assigns(changed, keys)) {
                    add(places, changed.getStartNodeId(), changed.getEndNodeId());
                }
            }
        }
    }

    private static void nodes(ReadableTransactionState state, int[] keys, LongArrayList places) {
        if (keys.length > 0) {
            for (NodeState changed : state.modifiedNodes()) {
                if (assigns(changed, keys)) {
                    add(places, changed.getId(), changed.getId());
                }
            }
        }
    }

    private static boolean assigns(EntityState entity, int[] keys) {
        for (int key : keys) {
            if (Capture.assigned(entity, key) != null) {
                return true;
            }
        }
        return false;
    }

    /** One more than an inbox holds is enough to say that there were too many. */
    private static void add(LongArrayList places, long start, long end) {
        if (places.size() <= 2 * MOST_PLACES) {
            places.add(start);
            places.add(end);
        }
    }
}
