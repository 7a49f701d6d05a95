"""Running a job in another process, for the preview, batches and tuning."""
