package livecut.relay;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** One procedure call on its way to the service and back. Its {@link Relay} guards the state. */
final class Call {
    static final String TIME_LIMIT_KEY = "timeoutSeconds";
    private static final double DEFAULT_SECONDS = 300;
    private static final double MAX_SECONDS = 86_400;

    /** Random, so that an answer meant for an earlier run of this server matches nothing. */
    final String id = UUID.randomUUID().toString();

    final String procedure;
    final double limitSeconds;
    final long began = System.nanoTime();
    private final String graphName;
    private final Map<String, Object> configuration;

    final Deque<Page> pages = new ArrayDeque<>();
    boolean taken;
    boolean answered;

    /** Whether the caller has read all that came, and waits for more. */
    boolean waiting;

    String failure;

    Call(String procedure, String graphName, Map<String, Object> configuration) {
        this.procedure = procedure;
        this.graphName = graphName;
        this.configuration = new HashMap<>(configuration);
        this.limitSeconds = timeLimit(this.configuration.remove(TIME_LIMIT_KEY));
    }

    double secondsLeft() {
        return limitSeconds - (System.nanoTime() - began) / 1e9;
    }

    /** What the service is told. */
    Map<String, Object> message() {
        Map<String, Object> message = new HashMap<>();
        message.put("id", id);
        message.put("procedure", procedure);
        message.put("graphName", graphName);
        message.put("configuration", configuration);
        message.put("secondsLeft", secondsLeft());
        return message;
    }

    private static double timeLimit(Object given) {
        if (given == null) {
            return DEFAULT_SECONDS;
        }
        if (given instanceof Number n && n.doubleValue() > 0 && n.doubleValue() <= MAX_SECONDS) {
            return n.doubleValue();
        }
        throw new CallException(
                TIME_LIMIT_KEY + " must be a number above 0 and at most 86400, not " + given + ".");
    }
}
