package livecut.feed;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;

/**
 * Puts each commit into the feed. Whatever goes wrong here becomes a gap in the feed, and never
 * the user's error.
 *
 * <p>It reads the transaction's own state, because {@link TransactionData} misses what listeners
 * that ran earlier have changed.
 */
final class Listener implements TransactionEventListener<Listener.Pending> {
    private static final String OVERTAKEN = "another trigger changed a transaction after livecut had read it";

    /** {@code doubt} is null, or why {@code rows} cannot be trusted. */
    record Pending(
            Feed.Ticket ticket,
            List<Rows> rows,
            List<Touched.Finding> touched,
            Author author,
            ReadableTransactionState state,
            long revision,
            String doubt) {}

    private final Followed database;
    /** Set before a successor is registered: a transaction may reach both. */
    volatile boolean replaced;

    Listener(Followed database) {
        this.database = database;
    }

    @Override
    public Pending beforeCommit(TransactionData data, Transaction transaction, GraphDatabaseService service)
            throws Exception {
        if (!data.isLast()) {
            return null;
        }
        // Before the ticket: this takes locks, and the feed must not wait for those.
        OwnRelationships.clearFromDeletedNodes(transaction, database);
        Feed.Ticket ticket = database.feed().begin();
        try (Store store = database.store()) {
            ReadableTransactionState state = stateOf(transaction);
            List<Rows> rows = new ArrayList<>(ticket.channels().size());
            long bytes = 0;
            for (Channel channel : ticket.channels()) {
                var tokens = new Tokens(channel.selection, database.tokens());
                Rows captured = new Capture(state, store, tokens, new Rows(database.feed().limit())).all();
                rows.add(captured);
                bytes += captured.bytes();
            }
            Author author = bytes > 0 ? Author.of(data) : Author.UNKNOWN;
            String doubt = state.isMultiChunk() ? "a transaction was committed in parts" : replaced ? OVERTAKEN : null;
            var touched = database.touched().find(data, state, store, database.tokens());
            return new Pending(ticket, rows, touched, author, state, state.getDataRevision(), doubt);
        } catch (Throwable failure) {
            String doubt = "the plugin could not read a transaction: " + failure;
            return new Pending(ticket, List.of(), List.of(), Author.UNKNOWN, null, 0, doubt);
        }
    }

    @Override
    public void afterCommit(TransactionData data, Pending pending, GraphDatabaseService service) {
        if (pending == null) {
            return;
        }
        try {
            publish(pending);
        } catch (Throwable failure) {
            database.doubt(pending.ticket, "the plugin could not publish a transaction: " + failure);
        }
    }

    private void publish(Pending pending) {
        pending.touched.forEach(finding -> finding.inbox().add(finding.places()));
        if (pending.doubt != null) {
            database.doubt(pending.ticket, pending.doubt);
        } else if (pending.state.getDataRevision() != pending.revision) {
            database.doubt(pending.ticket, OVERTAKEN);
            database.listenLast(this);
        } else {
            database.feed().finish(pending.ticket, pending.rows, System.currentTimeMillis(), pending.author);
        }
    }

    @Override
    public void afterRollback(TransactionData data, Pending pending, GraphDatabaseService service) {
        if (pending != null) {
            database.feed().finish(pending.ticket, List.of(), 0, Author.UNKNOWN);
        }
    }

    static ReadableTransactionState stateOf(Transaction transaction) {
        return ((TxStateHolder) ((InternalTransaction) transaction).kernelTransaction()).txState();
    }

    /** Overrides a method of later Neo4j releases, which then skip copying old values for us. */
    public Set<?> transactionDataSelection() {
        return Set.of();
    }
}
