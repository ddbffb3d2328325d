"""Ranking genes for a *profile*, such as a patient's terms.

1. `gene_profiles` predicts each gene's chance of having a term: a known gene's from the modules,
   and a novel gene's from the other sources.
2. `likelihood` mixes that with the gene's annotations, and sums log ratios over the terms.
3. `differential` does the same for each disease, and lets a gene draw on its best.
4. `shortlists` lists each profile's best genes, and `reasons` says why they are there.

`placing` needs none of these: it finds the modules that are nearest to a profile.
"""
