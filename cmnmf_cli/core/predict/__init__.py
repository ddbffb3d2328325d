"""Using a finished fit: ranking genes for `gene_sets` and for `patients`.

A *known* gene is one that the primary source annotates, and a *novel* gene is any other. Known
genes come first in every array. Both kinds of ranking rest on these files:

1. `model` is the stored fit, with what each source says of each gene, and each fitted gene's
   *affinity* to each module.
2. `similarity` turns each source into a row for each gene: of its terms or sets, its best-supported
   partners, or its scaled numbers. The product of two genes' rows, the *kernel*, is the sum of
   their cosines in the sources.
3. `ridge` learns a label for each gene from the labels of the genes that resemble it.
4. `module_choice` names a module for each ranked gene.
"""
