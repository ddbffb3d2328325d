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
  sha256: 79311d7f3b3b5fc61867d6589d1aa826d8c8c960739c3a9cfc96d2b6a3f717af
  taxon: '9606'
- name: A2.npz
  sha256: 8799a31de734c52c4c7260a464e07e594df12ae7d48473eaf46775311eb3db66
- name: M.npz
  sha256: 7df475a88a20ed7d0e564e257cde17ee60dc6efe04835012aed80dc9e10198a6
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
taxon: '9606'
evidence:
  630d42f81d75d136387298295fb639413867b2758fbd55d123fee176d30140bf: genes.tsv
  5276f13cf9aa2380d502b25064d8b796d3b50ff9f7ad8e8a4fb5db98b80c8879: mouse.tsv
  1a5fce2b9b99c064f9240009cc1d41e4c90120f6844d3b880484b41c364560d3: net.tsv
genes: 48
genes_in_modules: 48
modules: 4
iterations: 6
converged: true
loss: 73.62831320785807
last_module_number: 4
outputs:
- factors.npz
- loss.tsv
- modules.tsv
- phenotypes.tsv
- summary.tsv
