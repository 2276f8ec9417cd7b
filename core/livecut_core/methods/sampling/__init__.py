"""What the samplers share: random bits, connectivity estimates and the sample itself."""
