"""Full pipes, whatever network they belong to: friction, orifices, and the solver for loops."""
