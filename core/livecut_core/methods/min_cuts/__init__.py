"""Methods made for the minimum cut. Any sparsifier method can find one too."""
