"""What the insert-only sparsifiers share: the sample, its rates and nested partitions."""
