package livecut.feed;

import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;

/** One way to read the committed graph. It has no isolation, and passes over what has just gone. */
interface Reading extends AutoCloseable {
    /** Adds at most {@link #MOST_ROWS}, and returns false once there is nothing more to look at. */
    interface Step {
        int MOST_ROWS = 2;

        boolean take(Rows rows);
    }

    /** Where a reading reports the relationships of a selected type. */
    interface Sink {
        void add(Rows rows, long id, long source, long target, double weight, int flags);
    }

    Step allRelationships();

    Step relationshipsOf(long node);

    void add(Relationship relationship, Rows rows);

    /** Null if the node is gone. */
    Rows.State state(Node node);

    @Override
    void close();
}
