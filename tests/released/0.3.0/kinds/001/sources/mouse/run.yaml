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
  annotations: mouse.tsv
  ontology: mouse.obo
  out: mouse
inputs:
- name: mouse.tsv
  sha256: 5276f13cf9aa2380d502b25064d8b796d3b50ff9f7ad8e8a4fb5db98b80c8879
  read_as: 'a table of annotations; columns: gene 1 (gene_id), term 3 (term), symbol
    2 (gene_symbol)'
- name: mouse.obo
  sha256: fc0c46a2860c9a83217ed5f6c4d2738f4c2829bc92c0b888dee10aef8cd2343b
  read_as: an OBO ontology of 29 terms, release unknown
ontology_release: ''
rows: 224
dropped: {}
retired_ids_followed: 0
already_propagated: false
annotated_genes: 56
annotations: 224
propagated_annotations: 336
annotations_by_level:
  3: 224
levels: all
genes: 56
outputs:
- A1.npz
- A2.npz
- M.npz
- findings.npz
