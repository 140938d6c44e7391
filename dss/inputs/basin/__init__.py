"""The [sites] table: a basin's terrain, water and limits."""
