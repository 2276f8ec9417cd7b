package livecut.testing;

import org.neo4j.kernel.api.procedure.GlobalProcedures;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;

/** Registers the stand-in as an edition registers its own procedures: a plugins folder cannot hold db.*. */
public final class CdcExtension extends ExtensionFactory<CdcExtension.Dependencies> {
    public interface Dependencies {
        GlobalProcedures procedures();
    }

    public CdcExtension() {
        super(ExtensionType.GLOBAL, "livecut-cdc-stand-in");
    }

    @Override
    public Lifecycle newInstance(ExtensionContext context, Dependencies given) {
        return new LifecycleAdapter() {
            @Override
            public void start() throws Exception {
                given.procedures().registerProcedure(CdcProcedures.class);
            }
        };
    }
}
