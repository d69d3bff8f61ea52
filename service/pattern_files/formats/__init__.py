"""One small reader for each format. Each knows its format by the content."""
