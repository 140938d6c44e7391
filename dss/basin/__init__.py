"""The search of a basin: from its terrain and water to a set of schemes."""
