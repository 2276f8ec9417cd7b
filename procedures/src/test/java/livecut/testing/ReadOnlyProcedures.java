package livecut.testing;

import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Community Edition has no command that makes a running database read-only. */
public class ReadOnlyProcedures {
    @Context
    public GraphDatabaseService database;

    public ReadOnlyProcedures() {}

    @Procedure("testing.readOnly")
    public void readOnly(@Name("on") boolean on) {
        Config config = ((GraphDatabaseAPI) database).getDependencyResolver().resolveDependency(Config.class);
        config.setDynamic(GraphDatabaseSettings.read_only_database_default, on, "testing");
    }
}
