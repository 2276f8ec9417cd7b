"""One module a format. Each has `read(content, options, report)`, which returns a `Table`."""
