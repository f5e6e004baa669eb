"""Reads a filing's PDF or text into a case, and checks the reading by the method's arithmetic."""
