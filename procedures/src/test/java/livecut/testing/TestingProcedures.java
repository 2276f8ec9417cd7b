package livecut.testing;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.neo4j.configuration.Config;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.config.Setting;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.graphdb.event.TransactionEventListenerAdapter;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.internal.event.GlobalTransactionEventListeners;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Switches for tests. They act on the one user database of a Community server. */
public class TestingProcedures {
    private static final String FEED_LIMIT = "db.livecut.feed.max_size";
    private static final String PUBLIC_SCAN = "db.livecut.feed.public_scan";
    private static final List<TransactionEventListener<?>> LISTENERS = new ArrayList<>();
    private static final List<TransactionEventListener<?>> SUSPENDED = new ArrayList<>();
    private static final Map<Object, CountDownLatch> GATES = new ConcurrentHashMap<>();

    @Context
    public GraphDatabaseService database;

    /** Undoes every switch, and empties the database. */
    @Procedure(name = "testing.reset", mode = Mode.WRITE)
    public void reset() {
        GATES.values().forEach(CountDownLatch::countDown);
        LISTENERS.forEach(listener -> server().unregisterTransactionEventListener(name(), listener));
        LISTENERS.clear();
        CdcLog.offered = false;
        CdcLog.current = null;
        if (resolve(Config.class).getDeclaredSettings().containsKey(FEED_LIMIT)) {
            feedLimit(null);
            publicScan(false);
            database.executeTransactionally("CALL livecut.feed.reset()");
        }
        deleteAll(Transaction::getAllRelationships);
        deleteAll(Transaction::getAllNodes);
    }

    /** Sets the feed's size; null restores the default. */
    @Procedure("testing.feedLimit")
    public void feedLimit(@Name("bytes") Long bytes) {
        Config config = resolve(Config.class);
        Setting<Object> setting = config.getSetting(FEED_LIMIT);
        config.setDynamic(setting, bytes, "testing");
    }

    /** Adds a last listener, which runs the query in each transaction that deleted a relationship. */
    @Procedure("testing.trigger")
    public void trigger(@Name("query") String query) {
        listen(new TransactionEventListenerAdapter<Void>() {
            @Override
            public Void beforeCommit(TransactionData data, Transaction tx, GraphDatabaseService service) {
                if (data.deletedRelationships().iterator().hasNext()) {
                    tx.execute(query).resultAsString();
                }
                return null;
            }
        });
        // The real CDC sees what triggers do, so its stand-in must run after them.
        if (CdcLog.current != null) {
            stopCdc();
            listen(CdcLog.current);
        }
    }

    /** Adds a last listener, which keeps transactions with the metadata {hold: name} from committing. */
    @Procedure("testing.hold")
    public void hold(@Name("name") String name) {
        var gate = new CountDownLatch(1);
        GATES.put(name, gate);
        listen(new TransactionEventListenerAdapter<Void>() {
            @Override
            public Void beforeCommit(TransactionData data, Transaction tx, GraphDatabaseService service)
                    throws InterruptedException {
                if (name.equals(data.metaData().get("hold")) && !gate.await(2, TimeUnit.MINUTES)) {
                    throw new IllegalStateException("testing.release() was never called");
                }
                return null;
            }
        });
    }

    @Procedure("testing.release")
    public void release(@Name("name") String name) {
        GATES.get(name).countDown();
    }

    /** Takes every listener off the database, or puts them back: a baseline within one server. */
    @Procedure("testing.listeners")
    public void listeners(@Name("on") boolean on) {
        if (on) {
            SUSPENDED.forEach(listener -> server().registerTransactionEventListener(name(), listener));
            SUSPENDED.clear();
        } else {
            var registry = resolve(GlobalTransactionEventListeners.class);
            var all = List.copyOf(registry.getDatabaseTransactionEventListeners(name()));
            all.forEach(listener -> server().unregisterTransactionEventListener(name(), listener));
            SUSPENDED.addAll(all);
        }
    }

    /** DIFF, FULL or OFF, as the database option txLogEnrichment takes. */
    @Procedure("testing.cdc")
    public void cdc(@Name("mode") String mode) {
        CdcLog.offered = true;
        if (mode.equals("OFF")) {
            stopCdc();
            CdcLog.current = null;
        } else if (CdcLog.current == null) {
            CdcLog.current = new CdcLog(server().database(name()), mode);
            listen(CdcLog.current);
        } else {
            CdcLog.current.mode = mode;
        }
    }

    /** Makes the next {@code times} calls of db.cdc.query with a cursor fail with a status like ScanFailure. */
    @Procedure("testing.cdcFail")
    public void cdcFail(@Name("status") String status, @Name(value = "times", defaultValue = "1") long times) {
        CdcLog.current.failNext(status, times);
    }

    /** Commits this query right after a db.cdc.query has found its events, having let some pass. */
    @Procedure("testing.afterCdcQuery")
    public void afterCdcQuery(@Name("query") String query, @Name(value = "pass", defaultValue = "0") long pass) {
        CdcLog.current.queriesToPass = pass;
        CdcLog.current.afterNextQuery.set(query);
    }

    /** Answers as a member without the last transactions, or a database restored to before them. 0 ends it. */
    @Procedure("testing.cdcLag")
    public void cdcLag(@Name("transactions") long transactions, @Name("admitted") boolean admitted) {
        CdcLog.current.lag(transactions, admitted);
    }

    /** Takes the right to db.cdc.query away, as from a user who is no administrator. db.cdc.current needs none. */
    @Procedure("testing.cdcForbid")
    public void cdcForbid() {
        CdcLog.current.forbidden = true;
    }

    /** Makes the plugin scan as it does outside the record formats. */
    @Procedure("testing.publicScan")
    public void publicScan(@Name("on") boolean on) {
        Config config = resolve(Config.class);
        if (config.getDeclaredSettings().containsKey(PUBLIC_SCAN)) {
            config.setDynamic(config.getSetting(PUBLIC_SCAN), on, "testing");
        }
    }

    private void stopCdc() {
        if (LISTENERS.remove(CdcLog.current)) {
            server().unregisterTransactionEventListener(name(), CdcLog.current);
        }
    }

    private void listen(TransactionEventListener<?> listener) {
        server().registerTransactionEventListener(name(), listener);
        LISTENERS.add(listener);
    }

    private void deleteAll(Function<Transaction, ResourceIterable<? extends Entity>> all) {
        for (boolean more = true; more; ) {
            try (Transaction tx = database.beginTx();
                    var entities = all.apply(tx)) {
                List<? extends Entity> some = entities.stream().limit(50_000).toList();
                some.forEach(Entity::delete);
                more = !some.isEmpty();
                tx.commit();
            }
        }
    }

    private String name() {
        return database.databaseName();
    }

    private DatabaseManagementService server() {
        return resolve(DatabaseManagementService.class);
    }

    private <T> T resolve(Class<T> type) {
        return ((GraphDatabaseAPI) database).getDependencyResolver().resolveDependency(type);
    }
}
