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
  gene_sets: null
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
  sha256: c0075115dc14c05884ff08c083d1fc46575aa84cab64584bb2516b09049ba30b
  read_as: 'modules; columns: module 1 (module), gene 2 (gene_id), symbol 3 (gene_symbol)'
outputs:
- background.txt
- cytoscape.tsv
- david.tsv
- gprofiler.txt
- lists/M001.txt
- lists/M002.txt
- lists/M003.txt
- lists/M004.txt
- modules.gmt
