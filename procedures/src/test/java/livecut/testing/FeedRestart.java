package livecut.testing;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.kernel.database.DatabaseIdFactory;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.monitoring.DatabaseEventListeners;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Stops and starts the plugin's feed alone, which spares a test the restart of a server. */
public class FeedRestart {
    public record Saved(byte[] file) {}

    @Context
    public GraphDatabaseService database;

    /** Yields the file that the feed saved. It starts from {@code instead}, if that is given. */
    @Procedure("testing.restartFeed")
    public Stream<Saved> restart(@Name("instead") byte[] instead) throws Exception {
        Lifecycle feed = feed();
        feed.stop();
        try {
            byte[] saved = Files.readAllBytes(file());
            if (instead != null) {
                Files.write(file(), forThisStore(instead, saved));
            }
            return Stream.of(new Saved(saved));
        } finally {
            feed.start();
        }
    }

    /** Announces a drop, which Community Edition cannot do, and yields what is left of the file. */
    @Procedure("testing.announceDrop")
    public Stream<Saved> announceDrop(@Name("database") String dropped) throws Exception {
        Lifecycle feed = feed();
        feed.stop();
        try {
            var id = DatabaseIdFactory.from(dropped, ((GraphDatabaseAPI) database).databaseId().databaseId().uuid());
            resolve(DatabaseEventListeners.class).databaseDrop(id);
            return Stream.of(new Saved(Files.exists(file()) ? Files.readAllBytes(file()) : null));
        } finally {
            feed.start();
        }
    }

    /** A file names the state of the store that it belongs to, after its format, and ends in a checksum. */
    private static byte[] forThisStore(byte[] foreign, byte[] own) throws IOException {
        var theirs = new DataInputStream(new ByteArrayInputStream(foreign, 0, foreign.length - Long.BYTES));
        var ours = new DataInputStream(new ByteArrayInputStream(own));
        var bytes = new ByteArrayOutputStream();
        var out = new DataOutputStream(bytes);
        out.writeUTF(theirs.readUTF());
        theirs.readUTF();
        ours.readUTF();
        out.writeUTF(ours.readUTF());
        theirs.transferTo(out);
        var checksum = new CRC32C();
        checksum.update(bytes.toByteArray());
        out.writeLong(checksum.getValue());
        return bytes.toByteArray();
    }

    private Lifecycle feed() throws ReflectiveOperationException {
        var named = Class.forName("livecut.feed.Followed").getDeclaredMethod("named", String.class);
        named.setAccessible(true);
        return (Lifecycle) named.invoke(null, database.databaseName());
    }

    private Path file() {
        Path data = resolve(Config.class).get(GraphDatabaseSettings.data_directory);
        return data.resolve("livecut").resolve(database.databaseName() + ".feed");
    }

    private <T> T resolve(Class<T> type) {
        return ((GraphDatabaseAPI) database).getDependencyResolver().resolveDependency(type);
    }
}
