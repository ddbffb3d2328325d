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
  restarts: 2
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
  out: fit
inputs:
- name: A1.npz
  sha256: 56023e40864304b0f726b14c2747e912db409dcb1414640fb1fb46467d4c954a
- name: A2.npz
  sha256: 9056a6f704ca6e4ffd85c31c757dfb1e7294273334ee1927e326de4cee3b0ae4
- name: M.npz
  sha256: 763561b3301d4d164c8ff0ce404d88d39bf78ddf47bc216dbc97eae35dd00e49
ontology_release: ''
dropped:
  repeated: 6
evidence:
  630d42f81d75d136387298295fb639413867b2758fbd55d123fee176d30140bf: genes.tsv
genes: 48
genes_in_modules: 48
modules: 4
iterations: 5
converged: true
loss: 736.9085248431866
last_module_number: 4
outputs:
- factors.npz
- loss.tsv
- modules.tsv
- phenotypes.tsv
- summary.tsv
