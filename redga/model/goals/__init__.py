"""What can be asked of a whole system beside its reliability: outages, lives, and meeting a load that varies."""
