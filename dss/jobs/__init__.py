"""One module for each public function: it wires stages and returns a result."""
