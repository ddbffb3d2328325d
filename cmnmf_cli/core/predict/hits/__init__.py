"""Which modules explain a user's own genes: a list of hits, or a score for every gene.

1. `reach` lets each module take in the novel genes nearest to it, and says how well studied each
   gene is.
2. `lists` and `scores` each give a test of every module.
3. `findings` tells the independent results from their echoes.
"""
