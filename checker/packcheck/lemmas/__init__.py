"""One module for each rule, named after the lemma of docs/mathematics/ that it applies."""
