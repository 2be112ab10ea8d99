"""Claims from papers: how they are read, tested and proved."""
