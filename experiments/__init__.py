"""Questions of mathematics that the engine can put to the test."""
