"""From the bytes of an antenna's file to a pattern."""
