"""Many series, memory, denoising, variance tests, penalised fits and simulation."""
