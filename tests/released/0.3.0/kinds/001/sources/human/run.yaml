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
  diseases: diseases.tsv
  annotations: diseased.tsv
  ontology: terms.obo
  out: human
inputs:
- name: diseased.tsv
  sha256: 09daf90ab390cc3e41378d1c22107a8c5cca8cd102ef935c864e02d11cdea1a5
  read_as: 'a table of annotations; columns: gene 1 (gene_id), term 3 (term), symbol
    2 (symbol), disease 4 (disease_id)'
- name: terms.obo
  sha256: b857afdf0a2f89f79477c0edbfcf6cb7204465576aa73fecf1951e8e657fcf87
  read_as: an OBO ontology of 29 terms, release unknown
- name: diseases.tsv
  sha256: 2a6260632b6e2c719308e41a5e1ef7e066120ef8f05677dd6bd4257783758287
  read_as: 'a table of names; columns: disease 1 (disease_id), name 2 (disease_name)'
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
diseases: 4
outputs:
- A1.npz
- A2.npz
- M.npz
- findings.npz
