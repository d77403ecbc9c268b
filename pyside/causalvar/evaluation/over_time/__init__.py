"""A model by period, by window or under a kernel, and the test that nothing changes."""
