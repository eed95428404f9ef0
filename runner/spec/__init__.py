"""From a job spec, as a user wrote it, to the job that it describes."""
