"""Speed and fault-finding measurements. They are run on request, never as timed tests."""
