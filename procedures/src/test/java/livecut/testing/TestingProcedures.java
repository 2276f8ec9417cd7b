package livecut.testing;

import java.util.List;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.schema.ConstraintDefinition;
import org.neo4j.graphdb.schema.IndexDefinition;
import org.neo4j.graphdb.schema.IndexType;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Procedure;
import java.util.function.Function;

/** Switches for tests. */
public class TestingProcedures {
    @Context
    public GraphDatabaseService database;

    /** Empties the database. */
    @Procedure(name = "testing.reset", mode = Mode.WRITE)
    public void reset() {
        deleteAll(Transaction::getAllRelationships);
        deleteAll(Transaction::getAllNodes);
        try (Transaction tx = database.beginTx()) {
            tx.schema().getConstraints().forEach(ConstraintDefinition::drop);
            tx.commit();
        }
        try (Transaction tx = database.beginTx()) {
            for (IndexDefinition index : tx.schema().getIndexes()) {
                if (index.getIndexType() != IndexType.LOOKUP) {
                    index.drop();
                }
            }
            tx.commit();
        }
    }

    private void deleteAll(Function<Transaction, ResourceIterable<? extends Entity>> all) {
        for (boolean more = true; more; ) {
            try (Transaction tx = database.beginTx(); var entities = all.apply(tx)) {
                List<? extends Entity> some = entities.stream().limit(50_000).toList();
                some.forEach(Entity::delete);
                more = !some.isEmpty();
                tx.commit();
            }
        }
    }
}
