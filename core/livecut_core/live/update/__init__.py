"""Apply a batch of inserts and deletes to the storage."""
