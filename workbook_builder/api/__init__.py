"""The Python interface: each command as a function, and the case that they work on."""
