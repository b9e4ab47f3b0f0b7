"""The mathematics of the exact laws. A family names its own here, and `exact` makes them public."""
