# Every stage, on a sample of 400 genes. In this folder: cmnmf run pipeline.yaml --out results
# Keys are the subcommands' option names, and paths are relative to this file.

sources:  # build-matrices for each; the first is the primary
  hpo: {annotations: genes_to_phenotype.txt.gz, ontology: hp.obo.gz, diseases: diseases.tsv.gz}
  mouse: {annotations: mouse_phenotypes.tsv.gz, ontology: mp.obo.gz}

combine:
  orthologs: orthologs.rpt.gz
  network: biogrid.tsv.gz

tune:
  validation: go_processes.gmt
  repeats: 2

factorize:
  restarts: 5

evaluate:  # tune chose on part of this file, so tune/scores.tsv has the fairer score
  reference: go_processes.gmt

enrich-export:
  gene-sets: gene_to_go.tsv.gz
  ontology: go.obo.gz
  ids: symbol

hits:
  files: hits.txt

candidates:
  reference: go_processes.gmt
  top: 5
