"""How a log with a line for each read or write is read, whatever its layout. Begin with `log_reading`."""
