"""What the jobs share to get their inputs: options, files, genes, terms and stored runs."""
