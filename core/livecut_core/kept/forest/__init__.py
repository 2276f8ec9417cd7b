"""The spanning forest behind `Connectivity`, and the kernels that keep it."""
