package livecut.feed;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;
import org.neo4j.logging.Log;
import org.neo4j.monitoring.DatabaseHealth;
import org.neo4j.storageengine.api.StorageEngine;
import org.neo4j.storageengine.api.TransactionIdStore;
import org.neo4j.token.TokenHolders;

/** One running database with its feed. It starts before the first write and stops after the last. */
final class Followed extends LifecycleAdapter {
    private static final Map<String, Followed> RUNNING = new ConcurrentHashMap<>();

    private final GraphDatabaseAPI database;
    private final DatabaseManagementService server;
    private final Config config;
    private final Log log;
    private final Touched touched = new Touched();
    private StorageEngine engine;
    private TokenHolders tokens;
    private Feed feed;
    private Listener listener;

    Followed(GraphDatabaseAPI database, DatabaseManagementService server, Config config, Log log) {
        this.database = database;
        this.server = server;
        this.config = config;
        this.log = log;
    }

    static Followed named(String database) {
        Followed followed = RUNNING.get(database);
        if (followed == null) {
            throw new IllegalStateException("The livecut feed does not run on the database '" + database
                    + "'. Restart Neo4j after installing the plugin, and look for 'livecut' in neo4j.log.");
        }
        return followed;
    }

    @Override
    public synchronized void start() {
        try {
            touched.reset();
            engine = resolve(StorageEngine.class);
            tokens = resolve(TokenHolders.class);
            feed = new Feed(savedHistory(), () -> config.get(FeedSettings.max_size));
            listener = new Listener(this);
            server.registerTransactionEventListener(database.databaseName(), listener);
            RUNNING.put(database.databaseName(), this);
        } catch (RuntimeException | LinkageError failure) {
            log.error("livecut's feed cannot run on this database, which starts without it", failure);
        }
    }

    @Override
    public synchronized void stop() {
        if (!RUNNING.remove(database.databaseName(), this)) {
            return;
        }
        try {
            // Read first: a commit that still slips in then makes the saved feed unusable.
            String state = storeState();
            Feed.History history = feed.retire();
            server.unregisterTransactionEventListener(database.databaseName(), listener);
            listener = null;
            if (history != null && !history.channels().isEmpty() && resolve(DatabaseHealth.class).hasNoPanic()) {
                file().save(history, state);
            }
        } catch (IOException | RuntimeException | LinkageError failure) {
            log.warn("livecut could not save its feed, so its graphs will be rebuilt", failure);
        }
    }

    /** Listeners run in the order of their registration, and only the last sees every change. */
    synchronized void listenLast(Listener overtaken) {
        if (listener == overtaken) {
            overtaken.replaced = true;
            listener = new Listener(this);
            server.registerTransactionEventListener(database.databaseName(), listener);
            server.unregisterTransactionEventListener(database.databaseName(), overtaken);
        }
    }

    void doubt(Feed.Ticket ticket, String reason) {
        feed.doubt(ticket, reason);
        if (!ticket.channels().isEmpty()) {
            log.warn("livecut's feed has a gap, so its graphs will be rebuilt: " + reason);
        }
    }

    Feed feed() {
        return feed;
    }

    Touched touched() {
        return touched;
    }

    Store store() {
        return new Store(engine);
    }

    /** Whether scans may bypass the public API: only the record formats' source can be read and tested. */
    boolean scansTheStore() {
        return engine.name().equals("record") && !config.get(FeedSettings.public_scan);
    }

    TokenHolders tokens() {
        return tokens;
    }

    Log log() {
        return log;
    }

    private Feed.History savedHistory() {
        try {
            return file().take(storeState());
        } catch (IOException | RuntimeException failure) {
            log.warn("livecut cannot use its saved feed, so its graphs will be rebuilt: " + failure.getMessage());
            return Feed.History.NONE;
        }
    }

    /** Differs after any commit, and between a database and its replacement. */
    private String storeState() {
        var last = resolve(TransactionIdStore.class).getLastCommittedTransaction();
        return database.databaseId().databaseId().uuid() + " " + last.id() + " " + last.checksum() + " "
                + last.commitTimestamp();
    }

    private FeedFile file() {
        return FeedFile.of(config, database.databaseName());
    }

    private <T> T resolve(Class<T> type) {
        return database.getDependencyResolver().resolveDependency(type);
    }
}
