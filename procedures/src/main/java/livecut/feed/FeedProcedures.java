package livecut.feed;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;

/** What the service calls to follow a database. They show all data, so they are for administrators. */
public class FeedProcedures {
    /** The oldest protocol that is served. Its service accepts no other value here. */
    private static final long PROTOCOL = 1;
    /** Protocol 2 reads with changes, rows and states. Its ids may have 64 bits. */
    private static final long NEWEST_PROTOCOL = 2;

    @Context
    public GraphDatabaseService service;

    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    public record Status(
            String version, long protocol, long selections, long bytes, long maxBytes, long newestProtocol) {}

    public record Position(String epoch, long position) {}

    public record Chunk(byte[] rows) {}

    public record Places(byte[] places) {}

    /**
     * Only the last of one read has {@code commits} and {@code authors}, which {@link Packing}
     * describes. {@code gone} is null, or says why.
     */
    public record Changes(
            byte[] rows,
            String epoch,
            long position,
            byte[] commits,
            List<List<String>> authors,
            boolean caughtUp,
            String gone) {}

    @Admin
    @Procedure("livecut.feed.status")
    @Description("The plugin's version, and how full the change feed is.")
    public Stream<Status> status() {
        Feed feed = database().feed();
        String version = Feed.class.getPackage().getImplementationVersion();
        return Stream.of(new Status(version, PROTOCOL, feed.selections(), feed.bytes(), feed.limit(), NEWEST_PROTOCOL));
    }

    @Admin
    @Procedure("livecut.feed.reset")
    @Description("Empties the change feed. Every graph that is still followed is rebuilt.")
    public void reset() {
        database().feed().reset();
        database().touched().reset();
    }

    @Admin
    @Procedure("livecut.feed.open")
    @Description("For the livecut service: records a selection's changes, and waits for commits in flight.")
    public Stream<Position> open(@Name("selection") Map<String, Object> selection, @Name("waitMillis") long waitMillis)
            throws InterruptedException {
        Feed feed = database().feed();
        long position = feed.open(Selection.of(selection), waitMillis, guard::check);
        return position < 0 ? Stream.empty() : Stream.of(new Position(feed.epoch, position));
    }

    @Admin
    @Procedure("livecut.feed.newest")
    @Description("For the livecut service: the position of a selection's last change.")
    public Stream<Position> newest(@Name("selection") Map<String, Object> selection) {
        Feed feed = database().feed();
        return Stream.of(new Position(feed.epoch, feed.newest(Selection.of(selection))));
    }

    @Admin
    @Procedure("livecut.feed.changes")
    @Description("For the livecut service: the transactions after a position, packed, as soon as there is one.")
    public Stream<Changes> changes(
            @Name("selection") Map<String, Object> selection,
            @Name("epoch") String epoch,
            @Name("after") long after,
            @Name("until") Long until,
            @Name("waitMillis") long waitMillis)
            throws InterruptedException {
        Feed feed = database().feed();
        Selection wanted = Selection.of(selection);
        try {
            feed.awaitNews(wanted, epoch, after, waitMillis, guard::check);
            return changes(feed.epoch, feed.read(wanted, epoch, after, until == null ? Long.MAX_VALUE : until));
        } catch (Feed.GoneException gone) {
            return Stream.of(new Changes(new byte[0], feed.epoch, 0, null, null, false, gone.getMessage()));
        }
    }

    @Admin
    @Procedure("livecut.feed.rows")
    @Description("For the livecut service: a selection, or its relationships at the given nodes, packed.")
    public Stream<Chunk> rows(@Name("selection") Map<String, Object> selection, @Name("nodes") List<Long> nodes) {
        Scan scan = new Scan(database(), transaction, Selection.of(selection), guard::check);
        return (nodes == null ? scan.everything() : scan.around(nodes)).map(Chunk::new);
    }

    @Admin
    @Procedure("livecut.feed.states")
    @Description("For the livecut service: the status, root label and impact of the given nodes, packed.")
    public Stream<Chunk> states(@Name("selection") Map<String, Object> selection, @Name("nodes") List<Long> nodes) {
        return new Scan(database(), transaction, Selection.of(selection), guard::check)
                .states(nodes)
                .map(Chunk::new);
    }

    @Admin
    @Procedure("livecut.feed.touched")
    @Description("For the livecut service: where others have written to a graph's outputs since the last call, packed.")
    public Stream<Places> touched(
            @Name("graph") String graph,
            @Name("types") List<String> types,
            @Name("relationshipKeys") List<String> relationshipKeys,
            @Name("nodeKeys") List<String> nodeKeys) {
        var outputs = new Touched.Outputs(List.copyOf(types), List.copyOf(relationshipKeys), List.copyOf(nodeKeys));
        return Stream.of(new Places(database().touched().take(graph, outputs)));
    }

    private static Stream<Changes> changes(String epoch, Feed.Page page) {
        List<byte[]> chunks = Packing.rows(page.entries().values());
        List<List<String>> authors = new ArrayList<>();
        byte[] commits = Packing.commits(page.entries(), authors);
        byte[] last = chunks.remove(chunks.size() - 1);
        long position = page.position();
        return Stream.concat(
                chunks.stream().map(rows -> new Changes(rows, epoch, position, null, null, page.caughtUp(), null)),
                Stream.of(new Changes(last, epoch, position, commits, authors, page.caughtUp(), null)));
    }

    private Followed database() {
        return Followed.named(service.databaseName());
    }
}
