"""Results that differ by date, regime or unit, and the rule by which verbs take them."""
