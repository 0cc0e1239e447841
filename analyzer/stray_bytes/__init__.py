"""What bytes outside any frame look like: a wrong speed, a device that starts, or a device that is not ours."""
