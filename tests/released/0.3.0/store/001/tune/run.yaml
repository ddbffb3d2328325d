cmnmf_format: 1
version: 0.3.0
command: tune
options:
  jobs: 1
  gene_info: null
  gene_info_columns: null
  synonyms: true
  keep_case: false
  taxon: null
  matches: null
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
  fill: null
  membership: broad
  max_size: 100
  max_iter: 200
  tol: 0.002
  max_partners: 50
  all_genes: false
  validation: truth.gmt
  test: null
  max_set_size: null
  method: cmnmf
  k:
  - 4
  repeats: 2
  metric: ari
  z:
  - 1.0
  alpha:
  - 1.0
  - 3.0
  beta:
  - 10.0
  weighting:
  - idf2
  source_weights:
  - ''
  sparsity:
  - null
  lambda1:
  - 0.01
  - 0.1
  - 1.0
  lambda2:
  - 0.01
  - 0.1
  - 1.0
  linkage:
  - centroid
  - ward
  - average
  constraint_weight:
  - 0.01
  - 0.1
  - 1.0
  constraints: null
  scheduler: null
  ledger: .ledger.jsonl
  a1: A1.npz
  a2: A2.npz
  m: M.npz
  out: tune
inputs:
- name: A1.npz
  sha256: 56023e40864304b0f726b14c2747e912db409dcb1414640fb1fb46467d4c954a
- name: A2.npz
  sha256: 9056a6f704ca6e4ffd85c31c757dfb1e7294273334ee1927e326de4cee3b0ae4
- name: M.npz
  sha256: 763561b3301d4d164c8ff0ce404d88d39bf78ddf47bc216dbc97eae35dd00e49
- name: truth.gmt
  sha256: 8492c639b418344279289fe891a6d26fe282e3548a79c8859fed23809e761881
  read_as: 'GMT; columns: set 1, description 2, genes from 3'
test_pairs: 65
test_pairs_in_validation: 0
outputs:
- best.yaml
- grid.tsv
- heatmap.png
- scores.tsv
