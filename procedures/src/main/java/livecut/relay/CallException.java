package livecut.relay;

import org.neo4j.kernel.api.exceptions.Status;

/** A failure meant for the caller. It has a status, so Neo4j passes its message on as it is. */
public final class CallException extends RuntimeException implements Status.HasStatus {
    private static final long serialVersionUID = 1L;

    CallException(String message) {
        super(message);
    }

    @Override
    public Status status() {
        return Status.Procedure.ProcedureCallFailed;
    }
}
