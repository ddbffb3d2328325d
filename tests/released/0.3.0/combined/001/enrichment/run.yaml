cmnmf_format: 1
version: 0.3.0
command: enrich-export
options:
  jobs: null
  gene_info: null
  gene_info_columns: null
  synonyms: true
  keep_case: false
  taxon: null
  matches: null
  module_columns: null
  not_column: null
  keep: null
  gene_lists: null
  gene_column: null
  term_column: null
  reference_columns: null
  reference_kind: auto
  min_score: null
  genetic: false
  cross_species: false
  ids: id
  min_size: 1
  max_size: null
  min_stability: null
  core: false
  gene_sets: truth.gmt
  ontology: null
  set_names: null
  aspect: null
  evidence: null
  exclude_evidence: null
  min_set_size: 3
  max_set_size: 500
  background: null
  max_fdr: 0.05
  modules: .partial
  out: enrichment
inputs:
- name: modules.tsv
  sha256: 25ea53a1e4047f5581da2e28b0e93e14b3c1f80ee635133d0cb0db677c932df8
  read_as: 'modules; columns: module 1 (module), gene 2 (gene_id), symbol 3 (gene_symbol)'
- name: truth.gmt
  sha256: 8492c639b418344279289fe891a6d26fe282e3548a79c8859fed23809e761881
  read_as: 'GMT; columns: set 1, description 2, genes from 3'
background: 48
sets: 4
modules: 4
unmatched_genes: 0
enriched_modules: 4
outputs:
- background.txt
- cytoscape.tsv
- david.tsv
- enrichment.tsv
- gprofiler.txt
- lists/M001.txt
- lists/M002.txt
- lists/M003.txt
- lists/M004.txt
- modules.gmt
- top_terms.tsv
