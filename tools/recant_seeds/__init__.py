"""recant-seeds: runs a program under many schedules, and tells how to replay the first that fails."""
