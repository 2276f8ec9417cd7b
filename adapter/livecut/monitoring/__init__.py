"""What operators see of a running service: metrics, alerts, a JSON API and a page."""
