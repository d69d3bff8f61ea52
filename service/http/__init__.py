"""HTTP: reading requests, admitting work, and sending answers."""
