"""What every solver needs: a clock with stop and progress, compiled kernels, and CP-SAT."""
