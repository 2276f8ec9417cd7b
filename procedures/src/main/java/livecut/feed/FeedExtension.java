package livecut.feed;

import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.logging.Log;
import org.neo4j.logging.internal.LogService;

/** Gives every user database a feed. */
public final class FeedExtension extends ExtensionFactory<FeedExtension.Dependencies> {
    public interface Dependencies {
        GraphDatabaseAPI database();

        DatabaseManagementService server();

        Config config();

        LogService logs();
    }

    public FeedExtension() {
        super(ExtensionType.DATABASE, "livecut-feed");
    }

    @Override
    public Lifecycle newInstance(ExtensionContext context, Dependencies given) {
        Log log = given.logs().getUserLog(Feed.class);
        if (given.database().databaseName().equals(GraphDatabaseSettings.SYSTEM_DATABASE_NAME)) {
            // The system database has no feed, and outlives all others.
            return new DroppedDatabases(given.server(), given.config(), log);
        }
        return new Followed(given.database(), given.server(), given.config(), log);
    }
}
