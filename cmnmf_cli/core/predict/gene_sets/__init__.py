"""Ranking genes as new members of a *set*, such as the genes of a pathway or a phenotype.

1. `scorer` labels the members 1 and the other known genes 0, and scores known genes by all sources
   and their affinities. A novel gene has nothing in the primary source, so a second regression
   learns the first one's results from the other sources alone. Its value for a novel gene, times
   the gene's *prior* of ever being a known gene, is the score.
2. `ranking` lists the best genes outside each set. Where the sets are modules, it first takes off a
   novel gene's mean score for all modules. `evidence` says why the genes are there.
3. `validation` hides members to measure a ranking against the plain methods in `peers`.
"""
