package livecut.testing;

import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import livecut.testing.CdcProcedures.Change;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.kernel.api.exceptions.Status;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** The stand-in's transaction log: the events of real transactions, in commit order. */
final class CdcLog implements TransactionEventListener<CdcLog.Pending> {
    static volatile CdcLog current;
    /** Until a test sets a mode, the server answers as an edition that has no CDC. */
    static volatile boolean offered;

    record Pending(long txId, String mode, List<Map<String, Object>> events) {}

    static final class Failure extends RuntimeException implements Status.HasStatus {
        private static final long serialVersionUID = 1;

        Failure(String status) {
            super(status);
        }

        @Override
        public Status status() {
            return switch (getMessage()) {
                case "Forbidden" -> Status.Security.Forbidden;
                case "ProcedureNotFound" -> Status.Procedure.ProcedureNotFound;
                default -> Status.ChangeDataCapture.valueOf(getMessage());
            };
        }
    }

    final GraphDatabaseService database;
    final AtomicReference<String> afterNextQuery = new AtomicReference<>();
    volatile long queriesToPass;
    volatile String mode;
    volatile boolean forbidden;

    private final String name = UUID.randomUUID().toString();
    private final NavigableMap<Long, List<Change>> transactions = new TreeMap<>();
    private final NavigableSet<Long> inFlight = new TreeSet<>();
    private long lastTxId;
    private String failure;
    private long failuresLeft;
    /** The newest transaction that the answering member has. */
    private long horizon = Long.MAX_VALUE;
    /** Whether that member says FutureIdentifier to a cursor past it, or just finds nothing. */
    private boolean admitsLag;

    CdcLog(GraphDatabaseService database, String mode) {
        this.database = database;
        this.mode = mode;
    }

    static CdcLog enabled() {
        CdcLog log = current;
        if (log == null) {
            throw new Failure(offered ? "Disabled" : "ProcedureNotFound");
        }
        return log;
    }

    synchronized void failNext(String status, long times) {
        failure = status;
        failuresLeft = times;
    }

    /** From now on the answers come from a member that lacks the last transactions, and all later ones. */
    synchronized void lag(long missing, boolean admitted) {
        horizon = missing == 0
                ? Long.MAX_VALUE
                : transactions.descendingKeySet().stream().skip(missing).findFirst().orElse(0L);
        admitsLag = admitted;
    }

    synchronized String now() throws InterruptedException {
        return identifier(settled(), Integer.MAX_VALUE);
    }

    synchronized List<Change> after(String identifier) throws InterruptedException {
        if (forbidden) {
            throw new Failure("Forbidden");
        }
        if (identifier.isEmpty()) {
            return List.of();
        }
        if (failuresLeft-- > 0) {
            throw new Failure(failure);
        }
        String[] parts = identifier.split("/");
        if (parts.length != 3 || !parts[0].equals(name)) {
            throw new Failure("InvalidIdentifier");
        }
        long txId = Long.parseLong(parts[1]);
        long seq = Long.parseLong(parts[2]);
        if (txId > horizon && admitsLag) {
            throw new Failure("FutureIdentifier");
        }
        return transactions.subMap(txId, true, Math.max(txId, settled()), true).values().stream()
                .flatMap(List::stream)
                .filter(change -> change.txId() <= horizon)
                .filter(change -> change.txId() > txId || change.seq() > seq)
                .toList();
    }

    @Override
    public Pending beforeCommit(TransactionData data, Transaction after, GraphDatabaseService service) {
        String mode = this.mode;
        // The real CDC reads old values later in the commit, when it holds these locks.
        var locks = ((InternalTransaction) after).kernelTransaction().locks();
        data.deletedRelationships().forEach(gone -> locks.acquireExclusiveRelationshipLock(number(gone)));
        try (Transaction before = database.beginTx()) {
            var events = new CdcEvents(data, before, after, mode.equals("DIFF")).all();
            synchronized (this) {
                // Real transaction ids have holes too.
                inFlight.add(lastTxId += 3);
                return new Pending(lastTxId, mode, events);
            }
        }
    }

    @Override
    public synchronized void afterCommit(TransactionData data, Pending pending, GraphDatabaseService service) {
        Map<String, Object> metadata = Map.of(
                "captureMode", pending.mode,
                "txCommitTime", ZonedDateTime.now(),
                "executingUser", data.username(),
                "txMetadata", data.metaData());
        List<Change> changes = new ArrayList<>();
        for (var event : pending.events) {
            int seq = changes.size();
            changes.add(new Change(identifier(pending.txId, seq), pending.txId, seq, metadata, event));
        }
        transactions.put(pending.txId, changes);
        afterRollback(data, pending, service);
    }

    @Override
    public synchronized void afterRollback(TransactionData data, Pending pending, GraphDatabaseService service) {
        if (pending != null) {
            inFlight.remove(pending.txId);
            notifyAll();
        }
    }

    /** The real log holds every acknowledged commit, so wait for any that this one holds back. */
    private long settled() throws InterruptedException {
        long newest = transactions.isEmpty() ? 0 : transactions.lastKey();
        while (!inFlight.isEmpty() && inFlight.first() < newest) {
            wait();
        }
        return Math.min(newest, horizon);
    }

    private static long number(Entity entity) {
        return Long.parseLong(entity.getElementId().split(":")[2]);
    }

    private String identifier(long txId, int seq) {
        return name + "/" + txId + "/" + seq;
    }
}
