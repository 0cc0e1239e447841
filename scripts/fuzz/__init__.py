"""What must hold for any input. `targets` lists the checks and their seeds; `python -m scripts.fuzz` runs one."""
