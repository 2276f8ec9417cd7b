package livecut.testing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;

/** One transaction as CDC's events, by comparing the committed state with the committing one. */
record CdcEvents(TransactionData data, Transaction before, Transaction after, boolean diff) {
    List<Map<String, Object>> all() {
        Set<String> nodes = new LinkedHashSet<>();
        Set<String> relationships = new LinkedHashSet<>();
        for (var found : List.of(data.createdNodes(), data.deletedNodes())) {
            found.forEach(node -> nodes.add(node.getElementId()));
        }
        for (var found : List.of(data.assignedLabels(), data.removedLabels())) {
            found.forEach(entry -> nodes.add(entry.node().getElementId()));
        }
        for (var found : List.of(data.assignedNodeProperties(), data.removedNodeProperties())) {
            found.forEach(entry -> nodes.add(entry.entity().getElementId()));
        }
        for (var found : List.of(data.createdRelationships(), data.deletedRelationships())) {
            found.forEach(relationship -> relationships.add(relationship.getElementId()));
        }
        for (var found : List.of(data.assignedRelationshipProperties(), data.removedRelationshipProperties())) {
            found.forEach(entry -> relationships.add(entry.entity().getElementId()));
        }
        List<Map<String, Object>> events = new ArrayList<>();
        nodes.forEach(id -> events.add(nodeEvent(id)));
        relationships.forEach(id -> events.add(relationshipEvent(id)));
        // The manual promises no order within a transaction.
        Collections.shuffle(events, new Random(events.size()));
        return events;
    }

    private Map<String, Object> nodeEvent(String id) {
        Node old = find(before::getNodeByElementId, id);
        Node fresh = find(after::getNodeByElementId, id);
        Map<String, Object> event = event("n", id, old, fresh);
        event.put("labels", labels(old == null ? fresh : old));
        event.put("keys", Map.of());
        return event;
    }

    private Map<String, Object> relationshipEvent(String id) {
        Relationship old = find(before::getRelationshipByElementId, id);
        Relationship fresh = find(after::getRelationshipByElementId, id);
        Relationship either = old == null ? fresh : old;
        Map<String, Object> event = event("r", id, old, fresh);
        event.put("type", either.getType().name());
        event.put("start", end(either.getStartNode()));
        event.put("end", end(either.getEndNode()));
        event.put("keys", List.of());
        return event;
    }

    private Map<String, Object> event(String eventType, String id, Entity old, Entity fresh) {
        Map<String, Object> state = new HashMap<>();
        state.put("before", side(old, fresh));
        state.put("after", side(fresh, old));
        String operation = old == null ? "c" : fresh == null ? "d" : "u";
        return new HashMap<>(Map.of("eventType", eventType, "elementId", id, "operation", operation, "state", state));
    }

    private Map<String, Object> side(Entity entity, Entity other) {
        if (entity == null) {
            return null;
        }
        boolean changesOnly = diff && other != null;
        Map<String, Object> properties = new HashMap<>(entity.getAllProperties());
        if (changesOnly) {
            properties.entrySet().removeIf(own -> Objects.deepEquals(own.getValue(), other.getProperty(own.getKey(), null)));
        }
        if (!(entity instanceof Node node)) {
            return Map.of("properties", properties);
        }
        List<String> labels = labels(node);
        if (changesOnly) {
            labels.removeAll(labels((Node) other));
        }
        return Map.of("properties", properties, "labels", labels);
    }

    private static Map<String, Object> end(Node node) {
        return Map.of("elementId", node.getElementId(), "labels", labels(node), "keys", Map.of());
    }

    private static List<String> labels(Node node) {
        List<String> labels = new ArrayList<>();
        node.getLabels().forEach(label -> labels.add(label.name()));
        return labels;
    }

    private static <T> T find(Function<String, T> lookup, String id) {
        try {
            return lookup.apply(id);
        } catch (NotFoundException absent) {
            return null;
        }
    }
}
