"""Where and how long work runs: threads, worker processes, a cluster, and progress."""
