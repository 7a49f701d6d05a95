"""The journal, recordings, rewinding and the preview. Nothing here draws."""
