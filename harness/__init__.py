"""What the tests and the benchmarks share: real servers, calls without a server, and blocks of requests."""
