"""How sure an arrow is: sparse recursive models against explanations that need no direction."""
