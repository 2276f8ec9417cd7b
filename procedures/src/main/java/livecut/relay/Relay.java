package livecut.relay;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.neo4j.procedure.TerminationGuard;

/**
 * Where one database's callers and its service meet.
 *
 * <p>The database cannot reach the service, so the service polls for calls and sends each answer
 * back in pages. Every wait is short and repeated, so that a terminated query leaves at once.
 */
public final class Relay {
    /** Each open call holds a Bolt thread, and the service needs one to answer. */
    private static final int MAX_CALLS = 64;

    private static final int MAX_PAGES_A_CALL = 2;
    private static final long TICK_MILLIS = 100;
    private static final long ABSENT_NANOS = TimeUnit.SECONDS.toNanos(4);
    private static final long LOST_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final String database;
    private final Map<String, Call> calls = new LinkedHashMap<>();
    private long lastHeard = System.nanoTime();

    /** New calls for the service, and those that nobody waits for any more. */
    public record Work(List<Map<String, Object>> calls, List<String> abandoned) {}

    Relay(String database) {
        this.database = database;
    }

    synchronized void open(Call call) {
        if (calls.size() >= MAX_CALLS) {
            throw new CallException(
                    MAX_CALLS + " livecut calls are open already. Call again later.");
        }
        calls.put(call.id, call);
        notifyAll();
    }

    /** The next page of the answer, or null after the last. */
    synchronized Page nextPage(Call call, TerminationGuard guard) {
        while (true) {
            if (call.failure != null) {
                throw new CallException(call.failure);
            }
            if (!call.pages.isEmpty() || call.answered) {
                call.waiting = false;
                notifyAll();
                return call.pages.poll();
            }
            if (!call.waiting) {
                call.waiting = true;
                notifyAll();
            }
            checkWorthWaiting(call);
            pause(guard);
        }
    }

    synchronized void close(Call call) {
        calls.remove(call.id);
        notifyAll();
    }

    /** Waits for work. {@code running} are the calls that the service is still answering. */
    synchronized Work poll(List<String> running, long waitMillis, TerminationGuard guard) {
        for (Call call : List.copyOf(calls.values())) {
            if (call.taken && !running.contains(call.id)) {
                fail(call.id, "The livecut service restarted or lost its connection. Call again.");
            }
        }
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(waitMillis);
        while (true) {
            lastHeard = System.nanoTime();
            Work work = new Work(take(), running.stream().filter(id -> !isOpen(id)).toList());
            if (!work.calls.isEmpty() || !work.abandoned.isEmpty() || lastHeard - end >= 0) {
                return work;
            }
            pause(guard);
        }
    }

    /** Hands over a page once there is room for it. False if the caller has gone. */
    synchronized boolean answer(String id, Page page, boolean last, TerminationGuard guard) {
        while (isOpen(id) && calls.get(id).pages.size() >= MAX_PAGES_A_CALL) {
            if (calls.get(id).secondsLeft() <= 0) {
                fail(id, overdue(calls.get(id)));
            } else {
                pause(guard);
            }
        }
        Call call = last ? calls.remove(id) : calls.get(id);
        if (call == null) {
            return false;
        }
        call.pages.add(page);
        call.answered = last;
        notifyAll();
        return true;
    }

    /**
     * Hands over the first page, and waits a while to see whether the caller reads past it. False
     * if the caller has gone, as one with a LIMIT does: the rest need then not be worked out.
     */
    synchronized boolean offer(String id, Page page, long waitMillis, TerminationGuard guard) {
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(waitMillis);
        Call call = calls.get(id);
        if (!answer(id, page, false, guard)) {
            return false;
        }
        while (isOpen(id) && !(call.waiting && call.pages.isEmpty())) {
            if (System.nanoTime() - end >= 0) {
                break;
            }
            pause(guard);
        }
        return isOpen(id);
    }

    synchronized void fail(String id, String message) {
        Call call = calls.remove(id);
        if (call != null) {
            call.failure = message;
            call.pages.clear();
            notifyAll();
        }
    }

    private boolean isOpen(String id) {
        return calls.containsKey(id);
    }

    private List<Map<String, Object>> take() {
        List<Map<String, Object>> messages = new ArrayList<>();
        for (Call call : calls.values()) {
            if (!call.taken) {
                call.taken = true;
                messages.add(call.message());
            }
        }
        return messages;
    }

    private void checkWorthWaiting(Call call) {
        long now = System.nanoTime();
        long silence = Math.min(now - lastHeard, now - call.began);
        if (!call.taken && silence > ABSENT_NANOS) {
            throw new CallException(
                    "No livecut service is running for the database '" + database + "'. Start one"
                            + " with `livecut run`, with NEO4J_URI, NEO4J_USERNAME and"
                            + " NEO4J_PASSWORD set.");
        }
        if (silence > LOST_NANOS) {
            throw new CallException(
                    "The livecut service stopped during this call. Start it with `livecut run`.");
        }
        if (call.secondsLeft() <= 0) {
            throw new CallException(overdue(call));
        }
    }

    private static String overdue(Call call) {
        return "livecut." + call.procedure + " passed its time limit of " + call.limitSeconds
                + " s. Raise " + Call.TIME_LIMIT_KEY + " in the configuration.";
    }

    private void pause(TerminationGuard guard) {
        try {
            wait(TICK_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CallException("The call was interrupted.");
        }
        guard.check();
    }
}
