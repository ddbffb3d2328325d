cmnmf_format: 1
version: 0.3.0
command: build-matrices
options:
  jobs: null
  gene_info: null
  gene_info_columns: null
  synonyms: true
  keep_case: false
  taxon: null
  matches: null
  not_column: null
  keep: null
  gene_lists: null
  gene_column: null
  term_column: null
  levels: all
  root: null
  most_specific: false
  diseases: null
  annotations: genes.tsv
  ontology: terms.obo
  out: matrices
inputs:
- name: genes.tsv
  sha256: 630d42f81d75d136387298295fb639413867b2758fbd55d123fee176d30140bf
  read_as: 'a table of annotations; columns: gene 1 (gene_id), term 3 (term), symbol
    2 (gene_symbol)'
- name: terms.obo
  sha256: b857afdf0a2f89f79477c0edbfcf6cb7204465576aa73fecf1951e8e657fcf87
  read_as: an OBO ontology of 29 terms, release unknown
ontology_release: ''
rows: 240
dropped:
  repeated: 6
retired_ids_followed: 0
already_propagated: false
annotated_genes: 48
annotations: 234
propagated_annotations: 367
annotations_by_level:
  3: 234
levels: all
genes: 48
outputs:
- A1.npz
- A2.npz
- M.npz
- findings.npz
