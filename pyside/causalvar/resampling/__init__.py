"""Recipe replay, bootstrap schemes and intervals."""
