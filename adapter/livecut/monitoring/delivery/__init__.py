"""Sending messages to a webhook, in the form that its receiver takes."""
