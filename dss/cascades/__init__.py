"""Running a cascade, and choosing which of its proposed plants to build."""
