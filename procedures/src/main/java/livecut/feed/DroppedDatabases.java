package livecut.feed;

import java.io.IOException;
import java.nio.file.Files;
import org.neo4j.configuration.Config;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.event.DatabaseEventContext;
import org.neo4j.graphdb.event.DatabaseEventListener;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;
import org.neo4j.logging.Log;

/** Deletes the saved feed of a database that is dropped, since it holds some of that database's data. */
final class DroppedDatabases extends LifecycleAdapter implements DatabaseEventListener {
    private final DatabaseManagementService server;
    private final Config config;
    private final Log log;

    DroppedDatabases(DatabaseManagementService server, Config config, Log log) {
        this.server = server;
        this.config = config;
        this.log = log;
    }

    @Override
    public void start() {
        server.registerDatabaseEventListener(this);
    }

    @Override
    public void stop() {
        server.unregisterDatabaseEventListener(this);
    }

    @Override
    public void databaseDrop(DatabaseEventContext event) {
        try {
            Files.deleteIfExists(FeedFile.of(config, event.getDatabaseName()).path());
        } catch (IOException failure) {
            log.warn("livecut could not delete the saved feed of a dropped database", failure);
        }
    }

    @Override
    public void databaseStart(DatabaseEventContext event) {}

    @Override
    public void databaseShutdown(DatabaseEventContext event) {}

    @Override
    public void databasePanic(DatabaseEventContext event) {}

    @Override
    public void databaseCreate(DatabaseEventContext event) {}
}
