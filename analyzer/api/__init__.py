"""The Python API: the JSON records, typed. They hold nothing of the pipeline, which is free to change."""
