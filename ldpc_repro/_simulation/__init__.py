"""Monte Carlo: the kernel, its scheduling and checkpoints."""
