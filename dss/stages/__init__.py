"""One module for each stage of a study: sections and files in, model types out."""
