package livecut.relay;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.List;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.lock.ActiveLock;
import org.neo4j.lock.ResourceType;

/** Tells whether the service, writing in transactions of its own, could block on the caller. */
public final class CallerLocks {
    private final KernelTransaction transaction;

    CallerLocks(KernelTransaction transaction) {
        this.transaction = transaction;
    }

    boolean areHeld() {
        if (transaction instanceof TxStateHolder state && state.hasTxStateWithChanges()) {
            return true;
        }
        // A write that changed nothing, such as setting the same value again, still locks.
        return activeLocks().stream()
                .map(lock -> ((ActiveLock) lock).resourceType())
                .anyMatch(type -> type == ResourceType.NODE || type == ResourceType.RELATIONSHIP);
    }

    /** By reflection, because the method gained a parameter after 5.26. */
    private Collection<?> activeLocks() {
        for (Method method : transaction.getClass().getMethods()) {
            if (method.getName().equals("activeLocks")) {
                try {
                    return (Collection<?>) (method.getParameterCount() == 0
                            ? method.invoke(transaction)
                            : method.invoke(transaction, transaction.memoryTracker()));
                } catch (ReflectiveOperationException | IllegalArgumentException e) {
                    break;
                }
            }
        }
        return List.of(); // Unknown: the call's time limit still ends any wait.
    }
}
