"""Speed and fault-finding measurements. They are run by hand, never as timed tests."""
