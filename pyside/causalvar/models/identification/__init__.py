"""The schemes by which `svar` identifies shocks, other than the recursive one."""
