"""What release 0.1.0 stored and answered, and the tests that hold today's code to it."""
