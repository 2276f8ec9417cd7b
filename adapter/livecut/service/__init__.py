"""The service: follow the graphs defined in a database and keep their answers current.

`service` runs one `graph` for each definition. A graph's `follower` keeps a `replica` equal to the
database, its `decoder` turns the replica into an `answer`, and its `publisher` stores that.
"""
