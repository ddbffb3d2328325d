cmnmf_format: 1
version: 0.3.0
command: factorize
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
  reference_columns: null
  reference_kind: auto
  min_score: null
  genetic: false
  cross_species: false
  paper: false
  seed: 0
  solver: cd
  start: svd
  fill: true
  membership: broad
  max_size: 100
  max_iter: 200
  tol: 0.002
  max_partners: 50
  all_genes: false
  k: 4
  restarts: 1
  config: null
  z: 1.0
  names_from: null
  alpha: 1.0
  beta: 10.0
  weighting: idf2
  source_weights: ''
  sparsity: 0.3
  start_from: null
  method: cmnmf
  constraints: null
  constraint_weight: 0.1
  linkage: centroid
  lambda1: 0.1
  lambda2: 0.1
  a1: A1.npz
  a2: A2.npz
  m: M.npz
  out: .partial
inputs:
- name: A1.npz
  sha256: 0f1f45e375482b5b8b3c9ee11cd61fcc17588d9702550e49c87cf492c17057ef
  taxon: '9606'
- name: A2.npz
  sha256: 1ceb47f8d390a3a7a8fb0f0771daa06fe77d04b7ff91fa2f93a8f6215e004f70
- name: M.npz
  sha256: a1129b7582600a118846b52e2e74400507db8220569aba17f8ca994730942350
ontology_release: ''
dropped:
  repeated: 6
sources:
- source: human
  kind: annotations
  genes: 48
  primary_genes: 48
  share_of_primary: 1.0
  other_genes: 0
  columns: 29
  entries: 367
  joined: ''
  ontology_release: ''
- source: mouse
  kind: annotations
  genes: 56
  primary_genes: 48
  share_of_primary: 1.0
  other_genes: 8
  columns: 29
  entries: 336
  joined: by orthologs
  without_ortholog: 0
  genes_with_several_orthologs: 0
  orthologs_of_several_genes: 0
  taxon: '10090'
  ontology_release: ''
- source: net
  kind: network
  genes: 56
  primary_genes: 48
  share_of_primary: 1.0
  other_genes: 8
  columns: 56
  entries: 326
  joined: 48 by id
  unknown_genes: 0
  taxon: '9606'
  ontology_release: null
- source: truth
  kind: sets
  genes: 48
  primary_genes: 48
  share_of_primary: 1.0
  other_genes: 0
  columns: 4
  entries: 48
  joined: 48 by symbol
  unknown_genes: 0
  ontology_release: null
- source: tissues
  kind: features
  genes: 48
  primary_genes: 48
  share_of_primary: 1.0
  other_genes: 0
  columns: 8
  entries: 38
  joined: 48 by id
  unknown_genes: 0
  taxon: '9606'
  ontology_release: null
taxon: '9606'
evidence:
  09daf90ab390cc3e41378d1c22107a8c5cca8cd102ef935c864e02d11cdea1a5: diseased.tsv
  5276f13cf9aa2380d502b25064d8b796d3b50ff9f7ad8e8a4fb5db98b80c8879: mouse.tsv
  1a5fce2b9b99c064f9240009cc1d41e4c90120f6844d3b880484b41c364560d3: net.tsv
  8492c639b418344279289fe891a6d26fe282e3548a79c8859fed23809e761881: truth.gmt
  5b74a5dde837b51191b72ac03ba239880c9cf15c956ba964f3ff10e6e7e4a3d6: tissues.tsv
genes: 48
genes_in_modules: 48
modules: 4
iterations: 6
converged: true
loss: 79.59786538206862
last_module_number: 4
outputs:
- factors.npz
- loss.tsv
- modules.tsv
- phenotypes.tsv
- summary.tsv
