package livecut.relay;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.neo4j.kernel.api.procedure.GlobalProcedures;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;

/** Lets procedures ask for their database's {@link Relay}, and about their transaction's locks. */
public final class RelayExtension extends ExtensionFactory<RelayExtension.Dependencies> {
    /** What Neo4j supplies. */
    public interface Dependencies {
        GlobalProcedures procedures();
    }

    public RelayExtension() {
        super(ExtensionType.GLOBAL, "livecut-relay");
    }

    @Override
    public Lifecycle newInstance(ExtensionContext extension, Dependencies dependencies) {
        Map<String, Relay> relays = new ConcurrentHashMap<>();
        GlobalProcedures procedures = dependencies.procedures();
        procedures.registerComponent(
                Relay.class,
                call -> relays.computeIfAbsent(call.graphDatabaseAPI().databaseName(), Relay::new),
                true);
        procedures.registerComponent(
                CallerLocks.class, call -> new CallerLocks(call.kernelTransaction()), true);
        procedures.registerComponent(
                LockPatience.class, call -> new LockPatience(call.kernelTransaction()), true);
        return new LifecycleAdapter();
    }
}
