package livecut.relay;

import java.lang.reflect.Field;
import java.util.concurrent.TimeUnit;
import org.neo4j.kernel.api.KernelTransaction;

/**
 * Shortens how long one transaction waits for a lock.
 *
 * <p>Neo4j picks a deadlock's victim only after it has seen the cycle twice, 10 ms apart. A
 * transaction that gives up far sooner breaks the cycle itself, so the other is never picked.
 */
public final class LockPatience {
    private static final long NANOS = TimeUnit.MICROSECONDS.toNanos(200);

    private final KernelTransaction transaction;

    LockPatience(KernelTransaction transaction) {
        this.transaction = transaction;
    }

    /**
     * By reflection, because Neo4j has only a setting for the whole database. It sets the field
     * anew for each transaction. False if this release keeps it elsewhere.
     */
    boolean shorten() {
        try {
            Object client = transaction.getClass().getMethod("lockClient").invoke(transaction);
            Field timeout = client.getClass().getDeclaredField("lockAcquisitionTimeoutNano");
            timeout.setAccessible(true);
            timeout.setLong(client, NANOS);
            return true;
        } catch (ReflectiveOperationException | RuntimeException e) {
            return false;
        }
    }
}
